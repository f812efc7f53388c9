namespace Glo;

/// <summary>
/// Stores a type through an <see cref="IGloConverter{TValue, TStored}"/>: within one member, wherever the marked type
/// is used, or throughout the assembly.
/// </summary>
/// <param name="converterType">A converter with a parameterless constructor.</param>
[AttributeUsage(
    AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter | AttributeTargets.Class
    | AttributeTargets.Struct | AttributeTargets.Enum | AttributeTargets.Interface | AttributeTargets.Assembly,
    AllowMultiple = true,
    Inherited = false)]
public sealed class ConverterAttribute(Type converterType) : Attribute
{
    /// <summary>The converter.</summary>
    public Type ConverterType { get; } = converterType;
}
