using Glo.Generators.Diagnostics;

namespace Glo.Generators.Reading.Types;

/// <summary>Finds a type's stored base class, and checks the plain classes on the way to it.</summary>
internal static class BaseReader
{
    public static Bases Read(INamedTypeSymbol type, Compilation compilation, Problems problems)
    {
        var kind = type.StoredKind()!.Value;
        var opaque = new List<INamedTypeSymbol>();
        foreach (var ancestor in type.Ancestors())
        {
            if (ancestor.StoredKind() == kind)
            {
                return new Bases(DeclarationRules.CheckUsable(ancestor, type, compilation, problems) ? ancestor : null, opaque);
            }

            if (ancestor.TypeKind == TypeKind.Error || ancestor.IsOrDerivesFromPersistent())
            {
                problems.BlockOn(ancestor);
            }
            else if (UnstoredState.Find(ancestor) is { } member)
            {
                problems.Report(Rules.BaseHasState, type.Location(), type.Short(), ancestor.Short(), member, kind.ToString());
            }
            else if (UnstoredState.MayBeHidden(ancestor))
            {
                opaque.Add(ancestor);
            }
        }

        return new Bases(null, opaque);
    }
}

internal sealed record Bases(INamedTypeSymbol? Stored, List<INamedTypeSymbol> Opaque);
