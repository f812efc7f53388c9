using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Types;

namespace Glo.Generators.Reading.Values;

/// <summary>Reads the type of one member with the converters that apply to it, and says what is wrong with it.</summary>
internal sealed class MemberValueReader(INamedTypeSymbol owner, StateSlot slot, Compilation compilation, Problems problems)
{
    private readonly List<ValueConversion> _applied = [];
    private bool _failed;

    public ValueShape? Read()
    {
        List<ITypeSymbol> rejected = [];
        var value = new ValueReader(Convert, rejected.Add).Read(slot.Type);
        CheckMemberConverters(isComplete: value is not null);
        if (!_failed && rejected.Count > 0)
        {
            Reject(rejected[^1]);
        }

        return !_failed && value is not null && value.Descendants().All(part => CheckPart(part, value)) ? value : null;
    }

    private ValueShape? Convert(ITypeSymbol type)
    {
        IEnumerable<AttributeData>[] levels = [slot.Attributes, type.GetAttributes(), compilation.Assembly.GetAttributes()];
        var candidates = levels
            .Select(level => level.SelectMany(ValueConversion.Of).Where(conversion => conversion.Value.IsSame(type)).ToList())
            .FirstOrDefault(found => found.Count > 0);
        if (candidates is not [var chosen, ..])
        {
            return null;
        }

        _applied.AddRange(candidates);
        if (candidates.Count > 1)
        {
            var reason = $"'{candidates[1].Converter.Short()}' converts '{type.Short()}' too";
            return Fail(chosen, reason, "Keep one conversion for that type");
        }

        if (!chosen.CanBeCreatedIn(owner, compilation))
        {
            var reason = $"'{owner.Short()}' cannot create it";
            return Fail(chosen, reason, "Make it an accessible, concrete type with a parameterless constructor");
        }

        if (ValueReader.WithoutConverters.Read(chosen.Stored) is not { } stored)
        {
            var reason = $"Glo cannot store '{chosen.Stored.Short()}'";
            return Fail(chosen, reason, "Convert to a type that Glo stores without a converter");
        }

        var codec = $"{GeneratedNames.Codecs}.Converted<{type.Qualified()}, {stored.Type.Qualified()}>"
            + $"(new {chosen.Converter.Qualified()}(), {stored.Codec})";
        var schemaType = stored.SchemaType + (type.IsReferenceType ? "?" : "");
        return new(ValueKind.Converted, type, schemaType, codec, stored) { Converter = chosen.Converter };
    }

    private ValueShape? Fail(ValueConversion conversion, string reason, string wayOut)
    {
        var attribute = slot.Attributes.Find(
            candidate => ValueConversion.Of(candidate).Any(own => own.Converter.IsSame(conversion.Converter)));
        problems.Report(
            Rules.BadConverter, attribute?.Location() ?? slot.Symbol.Location(), conversion.Converter.Short(), reason, wayOut);
        _failed = true;
        return null;
    }

    private void CheckMemberConverters(bool isComplete)
    {
        foreach (var attribute in slot.Attributes.Where(attribute => attribute.Is(GloAttributes.Converter)))
        {
            // Reading stops at the first error, perhaps before it has come to the converter's type.
            if (!ValueConversion.Of(attribute).Any(conversion => !isComplete || WasApplied(conversion)))
            {
                ValueConversion.Check(attribute, WasApplied, $"'{slot.Type.Short()}' or a type inside it", problems);
                _failed = true;
            }
        }

        bool WasApplied(ValueConversion conversion) => _applied.Any(applied => applied.Converter.IsSame(conversion.Converter));
    }

    private void Reject(ITypeSymbol type)
    {
        if (type.TypeKind == TypeKind.Error)
        {
            problems.BlockOn(type);
        }
        else if (type is INamedTypeSymbol { TypeArguments: [var target] } lazy && BuiltInTypes.Generic(lazy) is not null)
        {
            Refuse($"'{target.Short()}' is not a persistent class", "Mark it [Persistent], or hold it directly");
        }
        else
        {
            var canBeMarked = type is INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct, IsGenericType: false }
                && type.IsIn(compilation);
            var marks = !canBeMarked ? "Use a type that it can store"
                : type.IsValueType ? "Mark that type [Embedded]"
                : "Mark that type [Persistent] or [Embedded]";
            Refuse($"Glo has no mapping for '{type.Short()}'", $"{marks}, add a [Converter], or mark the member [Transient]");
        }
    }

    private bool CheckPart(ValueShape part, ValueShape whole) => part switch
    {
        { Kind: ValueKind.LazyCollection } when !ReferenceEquals(part, whole) || owner.StoredKind() != StoredKind.Persistent =>
            Refuse(
                $"'{part.Type.Short()}' must be the whole type of a member of a persistent class",
                $"Use a list or set of OnDemand<{part.Target!.Name}> here"),
        { Kind: ValueKind.Nullable, Parts: [{ Kind: ValueKind.Lazy } lazy] } =>
            Refuse($"'{lazy.Type.Short()}' can be empty by itself", "Remove the question mark"),
        { Kind: ValueKind.Embedded, Target.IsAbstract: true } =>
            Refuse(
                $"the embedded type '{part.Type.Short()}' is abstract",
                "Use a concrete type, or make the hierarchy [Persistent] and the member [Dependent]"),
        { Kind: ValueKind.Enum } => CheckEnum(part.Type),
        { Target: { } target } => DeclarationRules.CheckUsable(target, slot.Symbol, compilation, problems),
        _ => true,
    };

    private bool CheckEnum(ITypeSymbol type)
    {
        var own = new Problems();
        FormerNames.CheckEnum(type, own);
        if (own.First is not null && type.IsIn(compilation))
        {
            problems.BlockOn(type);
            return false;
        }

        return own.First is null
            || Refuse($"a [FormerName] in '{type.Short()}' is no identifier or is in use", "Correct it where it is declared");
    }

    private bool Refuse(string reason, string wayOut)
    {
        problems.Report(Rules.UnstorableState, slot.Symbol.Location(), slot.DisplayName, reason, wayOut);
        return false;
    }
}
