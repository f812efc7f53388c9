using Glo.Generators.Diagnostics;

namespace Glo.Generators.Reading.Values;

/// <summary>One <c>IGloConverter</c> that the type in a [Converter] attribute implements.</summary>
internal sealed record ValueConversion(INamedTypeSymbol Converter, ITypeSymbol Value, ITypeSymbol Stored)
{
    public static IEnumerable<ValueConversion> Of(AttributeData attribute) =>
        attribute.Is(GloAttributes.Converter)
        && attribute.Argument<INamedTypeSymbol>(0) is { IsUnboundGenericType: false } converter
            ? converter.AllInterfaces.Where(face => face.Arity == 2 && face.IsGlo("IGloConverter"))
                .Select(face => new ValueConversion(converter, face.TypeArguments[0], face.TypeArguments[1]))
            : [];

    /// <summary>Checks that a [Converter] attribute converts anything, and something that <paramref name="applies"/>.</summary>
    public static void Check(AttributeData attribute, Func<ValueConversion, bool> applies, string subject, Problems problems)
    {
        var converter = attribute.Argument<ITypeSymbol>(0);
        if (converter is { TypeKind: TypeKind.Error })
        {
            problems.BlockOn(converter);
        }
        else if (!Of(attribute).Any(applies))
        {
            var (reason, wayOut) = converter switch
            {
                INamedTypeSymbol { IsUnboundGenericType: true } => ("it has no type arguments", "Give them in typeof"),
                _ when Of(attribute).Any() =>
                    ($"it does not convert {subject}", "Implement IGloConverter for that type, or remove the attribute"),
                _ => ("it does not implement IGloConverter<TValue, TStored>", "Implement that interface"),
            };
            problems.Report(Rules.BadConverter, attribute.Location(), converter?.Short() ?? "null", reason, wayOut);
        }
    }

    public bool CanBeCreatedIn(INamedTypeSymbol owner, Compilation compilation) =>
        !Converter.IsAbstract
        && !Converter.SelfAndOuter().Any(level => level.IsFileLocal)
        && Converter.InstanceConstructors.Any(constructor =>
            constructor.Parameters.IsEmpty && compilation.IsSymbolAccessibleWithin(constructor, owner, Converter));
}
