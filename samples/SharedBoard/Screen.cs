namespace SharedBoard;

internal static class Screen
{
    /// <summary>Others have typed some of the text, so it must not reach the terminal with control codes.</summary>
    public static void Print(string line) =>
        Console.WriteLine(string.Concat(line.Select(letter => char.IsControl(letter) ? '?' : letter)));
}
