namespace Glo.Tests;

internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("glo-").FullName;

    public string File(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Every file's name and bytes, to show that nothing was touched.</summary>
    public Dictionary<string, byte[]> Contents() =>
        new DirectoryInfo(Path).GetFiles().ToDictionary(file => file.Name, file => System.IO.File.ReadAllBytes(file.FullName));

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
