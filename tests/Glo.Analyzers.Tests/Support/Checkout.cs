namespace Glo.Analyzers.Tests.Support;

internal static class Checkout
{
    /// <summary>The files in and below a folder of the repository.</summary>
    public static IEnumerable<string> Files(string folder, string pattern)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "Glo.Consumer.props")))
        {
            root = root.Parent ?? throw new InvalidOperationException("These tests must run inside the checkout.");
        }

        return Directory.EnumerateFiles(Path.Combine(root.FullName, folder), pattern, SearchOption.AllDirectories);
    }
}
