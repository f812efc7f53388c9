using Glo.Generators.Reading;
using Glo.Generators.Reading.Computed;
using Glo.Generators.Reading.Members;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Tells that the database can neither read nor compute a field or a property.</summary>
internal sealed class MemberRules(Compilation compilation)
{
    public Obstacle? Check(IMemberReferenceOperation access)
    {
        if (access.Instance is not { Type: INamedTypeSymbol type } holder
            || type.TypeKind is TypeKind.Interface or TypeKind.Error)
        {
            return null;
        }

        var name = access.Member.Name;
        if (type.StoredKind() is not null)
        {
            return name == "ObjId" || type.SelfAndAncestors().Any(level => MayGive(level, name)) || MayBeOfSubclass(access, type)
                ? null
                : new Obstacle(access, $"{type.Name}.{name} is transient, or computed by more than a simple expression");
        }

        // What is neither a scalar nor a stored member may be a row that the query has put together.
        bool mayBeKnown = type.IsScalar() ? KnownNames.OfScalars.Contains(name)
            : !IsOfStoredType(holder) || type.IsTupleType
                || name is "Length" or "Count" or "LongLength" or "Value" or "HasValue" or "ObjId" or "Key" or "Keys" or "Values";
        return mayBeKnown ? null : new Obstacle(access, $"the database cannot compute {type.Name}.{name}");
    }

    public Obstacle? CheckOrder(IOperation key) =>
        key is IMemberReferenceOperation { Instance.Type: INamedTypeSymbol holder } access
        && holder.StoredKind() is not null
        && new MemberCatalog(compilation).All(holder).FirstOrDefault(member => member.Name == access.Member.Name) is { } stored
        && stored.Has(MemberTraits.Many | MemberTraits.Embedded)
            ? new Obstacle(key, "its values have no order")
            : null;

    /// <summary>A compiled property does not show what its getter does.</summary>
    public bool MayBeComputed(ISymbol member) =>
        member is IPropertySymbol property && property.ContainingType.StoredKind() is not null
        && (!property.IsIn(compilation) || ComputedProperties.IsReadable(property, compilation));

    private static bool IsOfStoredType(IOperation value) =>
        value is IMemberReferenceOperation { Member.ContainingType: { } owner } && owner.StoredKind() is not null;

    private bool MayGive(INamedTypeSymbol level, string name) => level.IsIn(compilation)
        ? StateFinder.Find(level).Where(slot => slot.IsStored).SelectMany(QueryNames.Of).Contains(name)
            || level.GetMembers(name).Any(MayBeComputed)
        : !level.GetMembers(name).IsEmpty;

    /// <summary>The database looks a name up in the stored class, which a cast or a projection may have hidden.</summary>
    private bool MayBeOfSubclass(IMemberReferenceOperation access, INamedTypeSymbol type) => access.Instance switch
    {
        _ when type.IsSealed || type.IsValueType || IsOfStoredType(access.Instance!) => false,
        IParameterReferenceOperation row when IsOfSelection(row) => false,
        _ => access.Member is { IsAbstract: true } or { IsVirtual: true } or { IsOverride: true }
            || compilation.GetSymbolsWithName(access.Member.Name, SymbolFilter.Member)
                .Any(other => other.ContainingType.Ancestors().Any(type.IsSame)),
    };

    private static bool IsOfSelection(IParameterReferenceOperation row)
    {
        IOperation? lambda = row;
        while (lambda is not null && !row.Parameter.ContainingSymbol.IsSame((lambda as IAnonymousFunctionOperation)?.Symbol))
        {
            lambda = lambda.Parent;
        }

        return lambda?.Parent?.Parent?.Parent is IInvocationOperation call
            && call.TargetMethod.ContainingType.SelectedType() is not null;
    }
}
