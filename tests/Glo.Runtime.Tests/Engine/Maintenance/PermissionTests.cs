using System.Runtime.Versioning;
using Glo.Model;

namespace Glo.Tests.Maintenance;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase), Platform("Linux"), SupportedOSPlatform("linux")]
internal sealed class PermissionTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public PermissionTests() => SetMode("", "755");

    public void Dispose() => _folder.Dispose();

    [Test]
    public void ACopyAndTheFilesThatItGetsLaterHaveTheModeOfTheSource(
        [Values("Backup", "CopyTo", "Salvage")] string how, [Values("600", "640", "644")] string mode)
    {
        using var database = Open("db");
        SetMode("db/glo.data", mode);
        switch (how)
        {
            case "Backup":
                database.Backup(_folder.File("copy"));
                break;
            case "CopyTo":
                database.CopyTo(_folder.File("copy"), key: null);
                break;
            default:
                database.Dispose();
                GloDatabase.Salvage(_folder.File("db"), _folder.File("copy"));
                break;
        }

        using var copy = Open("copy");
        copy.OpenSession().Store(new Account());
        copy.Compact();
        AssertFilesHave("copy", mode);
    }

    [Test]
    public void WhatAFolderHidIsNotShownByACopyOutsideIt([Values] bool isLinked)
    {
        Directory.CreateDirectory(_folder.File("private/db"));
        SetMode("private", "700");
        Directory.CreateSymbolicLink(_folder.File("link"), _folder.File("private/db"));
        using var database = Open(isLinked ? "link" : "private/db");
        Directory.CreateDirectory(_folder.File("existing"));

        database.Backup(_folder.File("existing"));
        database.Backup(_folder.File("new"));

        AssertFilesHave("existing", "600");
        Assert.That(File.GetUnixFileMode(_folder.File("new")), Is.EqualTo(ModeOf("700")));
    }

    [Test]
    public void ACopyThatBelongsToAnotherGroupGivesThatNothing()
    {
        using var database = Open("db");
        SetMode("db/glo.data", "640");
        using var change = System.Diagnostics.Process.Start("chgrp", ["54321", _folder.File("db/glo.data")]);
        change.WaitForExit();
        Assume.That(change.ExitCode, Is.Zero, "Only root can give a file to any group.");

        database.Backup(_folder.File("copy"));

        AssertFilesHave("copy", "600");
    }

    [Test]
    public void ACopyThatDropsTheEncryptionIsForItsOwnerAlone()
    {
        using var database = Open("db", GloKey.FromBytes(new byte[32]));
        database.CopyTo(_folder.File("copy"), key: null);
        AssertFilesHave("copy", "600");
    }

    [Test]
    public void ABackupFromAServerIsForItsOwnerAlone()
    {
        using var server = new TestServer(_folder.File("served"));
        using var database = server.Connect(TestObjCreator.Instance);
        database.Backup(_folder.File("copy"));
        AssertFilesHave("copy", "600");
    }

    private static UnixFileMode ModeOf(string octal) => (UnixFileMode)Convert.ToInt32(octal, 8);

    private void AssertFilesHave(string folder, string mode)
    {
        File.WriteAllText(_folder.File("plain"), "");
        var lessUmask = ModeOf(mode) & File.GetUnixFileMode(_folder.File("plain"));
        var modes = Directory.GetFiles(_folder.File(folder)).Select(File.GetUnixFileMode);
        Assert.That(modes, Is.Not.Empty.And.All.EqualTo(lessUmask));
    }

    private void SetMode(string name, string octal) => File.SetUnixFileMode(_folder.File(name), ModeOf(octal));

    private GloDatabase Open(string name, GloKey? key = null) =>
        GloDatabase.Open(_folder.File(name), TestObjCreator.Instance, new GloOptions { Key = key });
}
