namespace Glo.LowerSeam;

internal static class LockModeRules
{
    /// <summary>What a load asks for while it waits. It is held only until the load has pinned a state.</summary>
    public const LockMode Reading = (LockMode)(-1);

    [Flags]
    private enum Rights
    {
        Read = 1,
        Write = 2,
        Delete = 4,
    }

    /// <summary>Whether one mode guarantees a right that the other denies.</summary>
    public static bool ConflictsWith(this LockMode mode, LockMode other) =>
        ((Assures(mode) & Denies(other)) | (Assures(other) & Denies(mode))) != 0;

    private static Rights Assures(LockMode mode) => mode switch
    {
        Reading or LockMode.ReadVsDelete or LockMode.ReadVsWrite => Rights.Read,
        LockMode.WriteVsWrite => Rights.Read | Rights.Write,
        _ => Rights.Read | Rights.Write | Rights.Delete,
    };

    private static Rights Denies(LockMode mode) => mode switch
    {
        Reading => default,
        LockMode.ReadVsDelete => Rights.Delete,
        LockMode.Exclusive => Rights.Read | Rights.Write | Rights.Delete,
        _ => Rights.Write | Rights.Delete,
    };
}
