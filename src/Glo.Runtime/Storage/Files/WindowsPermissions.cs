using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Glo.Storage;

/// <summary>Gives each file the access rules of its source, instead of those that its folder would hand down.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsPermissions : FilePermissions
{
    private readonly List<FileSystemAccessRule> _rules;

    public WindowsPermissions(IReadOnlyList<string> sources)
    {
        FileSystemAccessRule[][] all = [.. sources.Select(RulesOf)];
        _rules =
        [
            .. all.SelectMany(rules => rules).DistinctBy(EffectOf).Where(rule => rule.AccessControlType == AccessControlType.Deny
                ? rule.FileSystemRights.HasFlag(FileSystemRights.ReadData)
                : all.All(rules => rules.Select(EffectOf).Contains(EffectOf(rule)))),
        ];
    }

    public override FileStream CreateFile(string path)
    {
        using var user = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(user.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        foreach (var (who, rights, type) in _rules.Select(EffectOf))
        {
            security.AddAccessRule((FileSystemAccessRule)security.AccessRuleFactory(
                who, (int)rights, isInherited: false, InheritanceFlags.None, PropagationFlags.None, type));
        }

        return new FileInfo(path)
            .Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, 4096, FileOptions.None, security);
    }

    private static FileSystemAccessRule[] RulesOf(string path) =>
    [
        .. new FileInfo(path).GetAccessControl(AccessControlSections.Access)
            .GetAccessRules(includeExplicit: true, includeInherited: true, typeof(SecurityIdentifier))
            .Cast<FileSystemAccessRule>(),
    ];

    private static (IdentityReference Who, FileSystemRights Rights, AccessControlType Type) EffectOf(FileSystemAccessRule rule) =>
        (rule.IdentityReference, rule.FileSystemRights, rule.AccessControlType);
}
