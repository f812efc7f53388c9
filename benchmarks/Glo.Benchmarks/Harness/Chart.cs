using System.Xml.Linq;

namespace Glo.Benchmarks;

/// <summary>Draws the ratios of a run as bars on a logarithmic scale. A bar to the left of 1 is a loss.</summary>
internal static class Chart
{
    private const int Width = 820, One = 330, PerDecade = 190, Top = 64, Bar = 12;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#2563eb", "#d97706", "#64748b"];

    public static void Write(string path, string title, Measurements measurements)
    {
        var peers = measurements.Contenders[1..];
        int row = (peers.Count * Bar) + 12, bottom = Top + (measurements.Works.Count() * row);
        var chart = Element("svg", ("viewBox", $"0 0 {Width} {bottom + 26}"), ("font-family", "sans-serif"), ("font-size", 12));
        chart.Add(Box(0, 0, Width, bottom + 26, "#fff"), Text(16, 24, title));
        foreach (double tick in (double[])[0.5, 1, 2, 5, 10, 20, 50, 100, 200])
        {
            chart.Add(Box(X(tick), Top - 6, 1, bottom - Top + 6, tick == 1 ? "#0f172a" : "#e2e8f0"));
            chart.Add(Text(X(tick), bottom + 16, $"{tick}×", "middle"));
        }

        foreach (var (place, peer) in peers.Index())
        {
            chart.Add(Box(One + (place * 110), 36, Bar, Bar, Colours[place]), Text(One + (place * 110) + 18, 46, peer));
        }

        foreach (var (line, work) in measurements.Works.Index())
        {
            chart.Add(Text(16, Top + (line * row) + (row / 2), work));
            foreach (var (place, peer) in peers.Index())
            {
                if (measurements.Ratio(work, peer) is { } ratio)
                {
                    int y = Top + (line * row) + (place * Bar), x = X(ratio);
                    chart.Add(Box(Math.Min(x, One), y, Math.Abs(x - One), Bar - 2, Colours[place]));
                    chart.Add(Text(Math.Max(x, One) + 5, y + Bar - 2, Measurements.Short(ratio)));
                }
            }
        }

        File.WriteAllText(path, $"{chart}\n");
    }

    private static int X(double ratio) => One + (int)(Math.Log10(Math.Clamp(ratio, 0.2, 230)) * PerDecade);

    private static XElement Box(int x, int y, int width, int height, string fill) =>
        Element("rect", ("x", x), ("y", y), ("width", width), ("height", height), ("fill", fill));

    private static XElement Text(int x, int y, string text, string anchor = "start") =>
        new(Element("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", "#0f172a"))) { Value = text };

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
