using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Follows the runtime's <c>PathTranslator</c> through the parts of a lambda that lead to a stored value.</summary>
internal sealed class PathChecker(Variables variables, Compilation compilation)
{
    public static Obstacle CannotRun(IInvocationOperation call) => new(call, $"the database cannot run {call.TargetMethod.Name}");

    public Obstacle? CheckOrdered(IOperation key) =>
        Check(key) ?? (HasNoOrder(key) ? new Obstacle(key, "its values have no order") : null);

    public Obstacle? Check(IOperation path) => path switch
    {
        _ when variables.IsConstant(path) => new Obstacle(path, "it does not depend on the object"),
        IPropertyReferenceOperation { Property.IsIndexer: true } or IArrayElementReferenceOperation =>
            new Obstacle(path, "the database cannot pick an element"),
        IMemberReferenceOperation { Instance: { } holder } access => Check(holder) ?? CheckMember(holder, access),
        IConversionOperation cast => Check(cast.Operand) ?? CheckCast(cast),
        IInvocationOperation { TargetMethod.Name: "Count" or "LongCount", Arguments: [var source] } count
            when count.TargetMethod.IsOfEnumerable() => Check(source.Value),
        IInvocationOperation { Type.IsRefLikeType: true } => null,
        IInvocationOperation call => CannotRun(call),

        // The compiler may leave these out of the expression tree.
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Plus } => null,
        IConditionalOperation { Condition.ConstantValue.HasValue: true } => null,
        IBinaryOperation or IUnaryOperation or IConditionalOperation or ICoalesceOperation or IInterpolatedStringOperation
            or IObjectCreationOperation or IAnonymousObjectCreationOperation or IArrayCreationOperation =>
            new Obstacle(path, "the database computes no values from stored members"),
        _ => null,
    };

    private static bool IsNumber(ITypeSymbol? type) =>
        type?.WithoutNullable().SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double;

    private static bool IsInteger(ITypeSymbol type) => type.SpecialType <= SpecialType.System_UInt64;

    private Obstacle? CheckCast(IConversionOperation cast)
    {
        if (cast.IsImplicit || !IsNumber(cast.Operand.Type) || !IsNumber(cast.Type))
        {
            return null;
        }

        var (from, to) = (cast.Operand.Type!.WithoutNullable(), cast.Type!.WithoutNullable());
        var isKnown = compilation.ClassifyConversion(from, to).IsImplicit
            || (from.SpecialType == SpecialType.System_Decimal && !IsInteger(to));
        return isKnown ? null : new Obstacle(cast, $"the database cannot convert {from.Short()} to {to.Short()}");
    }

    private Obstacle? CheckMember(IOperation holder, IMemberReferenceOperation access)
    {
        var name = access.Member.Name;
        if (holder.Type is not INamedTypeSymbol type || !IsStoredAsItsType(holder, type))
        {
            return null;
        }

        var mayBeStored = type.StoredKind() is null
            ? name is "Length" or "Count" or "LongLength" or "Value" or "ObjId"
            : name == "ObjId" || type.SelfAndAncestors().Any(level => MayStore(level, name));
        return mayBeStored ? null : new Obstacle(access, $"{type.Name}.{name} is computed or transient, not stored");
    }

    /// <summary>The database looks a name up in the stored type, which an interface or a base class may hide.</summary>
    private bool IsStoredAsItsType(IOperation value, INamedTypeSymbol type) => value switch
    {
        _ when type.TypeKind is TypeKind.Interface or TypeKind.Error => false,
        _ when type.IsSealed || type.IsValueType || variables.IsRoot(value) => true,
        IConversionOperation { Operand.Type: { } source } => type.StoredKind() is not null && type.Ancestors().Any(source.IsSame),
        IParameterReferenceOperation element => IsElementType(element.Parameter, value),
        _ => value is IMemberReferenceOperation,
    };

    /// <summary>Whether the parameter of an inner lambda has the very type of its collection's elements.</summary>
    private static bool IsElementType(IParameterSymbol parameter, IOperation use)
    {
        var inner = use;
        while (inner is not null && !parameter.ContainingSymbol.IsSame((inner as IAnonymousFunctionOperation)?.Symbol))
        {
            inner = inner.Parent;
        }

        return inner?.Parent?.Parent?.Parent is IInvocationOperation call
            && (call.Instance ?? call.ArgumentAt(0)?.Value)?.WithoutImplicitConversions().Type switch
            {
                IArrayTypeSymbol array => array.ElementType.IsSame(parameter.Type),
                INamedTypeSymbol { TypeKind: TypeKind.Class, TypeArguments: [var element] } => element.IsSame(parameter.Type),
                _ => false,
            };
    }

    // A compiled property does not show whether it only returns a field.
    private bool MayStore(INamedTypeSymbol level, string name) => level.IsIn(compilation)
        ? StateFinder.Find(level).Where(slot => slot.IsStored).SelectMany(QueryNames.Of).Contains(name)
        : !level.GetMembers(name).IsEmpty;

    private bool HasNoOrder(IOperation key) =>
        key is IMemberReferenceOperation { Instance.Type: INamedTypeSymbol holder } access
        && holder.StoredKind() is not null
        && new MemberCatalog(compilation).All(holder).FirstOrDefault(member => member.Name == access.Member.Name) is { } stored
        && stored.Has(MemberTraits.Many | MemberTraits.Embedded);
}
