using Glo.Generators.Reading.Values;
using Glo.Generators.Schemas;

namespace Glo.Generators.Reading.Members;

/// <summary>A member whose type Glo can store.</summary>
internal sealed record StoredMember(StateSlot Slot, ValueShape Value)
{
    // The values of Glo.DeleteRule.
    private const int SetNull = 1;
    private const int Cascade = 2;

    public AttributeData? Indexed => Slot.Attributes.Find(GloAttributes.Indexed);

    public AttributeData? Dependent => Slot.Attributes.Find(GloAttributes.Dependent);

    public AttributeData? OnDelete => Slot.Attributes.Find(GloAttributes.OnDelete);

    public bool SetsNull => OnDelete?.Argument<int>(0) == SetNull;

    public MemberSection Describe(Compilation compilation)
    {
        string?[] typeInfo =
        [
            Value.AdmitsNull ? "nullable" : null,
            Dependent is null ? null : "dependent",
            SetsNull ? "setnull" : null,
            OnDelete?.Argument<int>(0) == Cascade ? "cascade" : null,
        ];
        return new MemberSection(
            Slot.StoredName,
            [.. Slot.FormerNames],
            Value.SchemaType,
            [.. typeInfo.OfType<string>()],
            ConstantDefault.Read(this, compilation),
            DocComments.Describe(Slot.Symbol));
    }
}
