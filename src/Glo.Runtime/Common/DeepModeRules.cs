namespace Glo.Common;

internal static class DeepModeRules
{
    /// <summary>Whether a walk of this depth follows a reference of the given kind.</summary>
    public static bool Follows(this DeepMode depth, bool isDependent, bool isLazy) =>
        depth >= (isDependent ? DeepMode.Shallow : isLazy ? DeepMode.Deep : DeepMode.NoOnDemand);
}
