using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Members;

/// <summary>
/// Lists the instance state that a type declares. It starts from fields, so that no form of member can hide any.
/// </summary>
internal static class StateFinder
{
    public static List<StateSlot> Find(INamedTypeSymbol type)
    {
        var members = type.GetMembers().Where(member => !member.IsStatic);
        var slots = members.Select(member => ToSlot(member, type)).OfType<StateSlot>().ToList();
        foreach (var slot in slots)
        {
            slot.Attributes.AddRange(LentAttributes(slot, type, slots));
        }

        return slots;
    }

    /// <summary>
    /// The property without state of its own that has the stored name of a field, as <c>Name</c> has for <c>_name</c>.
    /// </summary>
    public static IPropertySymbol? Wrapper(StateSlot slot, List<StateSlot> slots) =>
        slot.Symbol is IFieldSymbol or IParameterSymbol
        && slot.Symbol.ContainingType.GetMembers(slot.StoredName) is [IPropertySymbol { IsStatic: false } property]
        && !slots.Any(other => other.Symbol.Name == property.Name)
            ? property
            : null;

    private static StateSlot? ToSlot(ISymbol member, INamedTypeSymbol type) => member switch
    {
        IFieldSymbol { AssociatedSymbol: IPropertySymbol property } field =>
            new(property, property.Type, field.Name, FieldAccess.None, [.. property.GetAttributes(), .. field.GetAttributes()]),
        IFieldSymbol { AssociatedSymbol: IEventSymbol } => null,
        IFieldSymbol field when CapturedParameter(field, type) is { } parameter =>
            new(parameter, parameter.Type, field.Name, FieldAccess.None, [.. parameter.GetAttributes()]),
        IFieldSymbol field when !field.IsGloOutput() =>
            new(field, field.Type, field.Name, AccessTo(field), [.. field.GetAttributes()]),
        IPropertySymbol property when AwaitsImplementation(property) =>
            new(property, property.Type, $"<{property.Name}>k__BackingField", FieldAccess.None, [.. property.GetAttributes()]),
        IEventSymbol { IsAbstract: false, DeclaringSyntaxReferences: [var syntax] } fieldLike
            when syntax.GetSyntax() is VariableDeclaratorSyntax =>
            new(fieldLike, fieldLike.Type, fieldLike.Name, FieldAccess.ReadWrite, []),
        _ => null,
    };

    private static FieldAccess AccessTo(IFieldSymbol field) => field.IsReadOnly ? FieldAccess.Read : FieldAccess.ReadWrite;

    private static IParameterSymbol? CapturedParameter(IFieldSymbol field, INamedTypeSymbol type) =>
        field.IsImplicitlyDeclared
            ? type.PrimaryConstructor()?.Parameters.FirstOrDefault(parameter => field.Name == $"<{parameter.Name}>P")
            : null;

    // Another generator will implement it, presumably with the field keyword. An analyzer checks that it did.
    private static bool AwaitsImplementation(IPropertySymbol property) =>
        property is { IsPartialDefinition: true, PartialImplementationPart: null, IsIndexer: false, SetMethod: not null }
        && !property.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => property.IsSame(field.AssociatedSymbol));

    /// <summary>The attributes of a positional parameter or a wrapping property, which count for the field.</summary>
    private static IEnumerable<AttributeData> LentAttributes(StateSlot slot, INamedTypeSymbol type, List<StateSlot> slots)
    {
        var positional = type.IsRecord
            ? type.PrimaryConstructor()?.Parameters.FirstOrDefault(parameter => parameter.Name == slot.Name)
            : null;

        // [Transient] on a wrapper may only mean that the property is computed, so it must not drop the field.
        var wrapped = Wrapper(slot, slots)?.GetAttributes().Where(attribute => !attribute.Is(GloAttributes.Transient));
        return [.. positional?.GetAttributes() ?? [], .. wrapped ?? []];
    }
}
