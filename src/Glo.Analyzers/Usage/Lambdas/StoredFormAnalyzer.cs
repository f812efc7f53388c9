using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using static Microsoft.CodeAnalysis.Operations.BinaryOperatorKind;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Warns where a lambda compares a converted member, and its stored form may compare otherwise than its value.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class StoredFormAnalyzer() : CallAnalyzer(UsageRules.ComparedAsStored)
{
    private enum Use
    {
        Other,
        Equality,
        Order,
    }

    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        foreach (var lambda in Lambda.OfQuery(call))
        {
            Check(context, lambda);
        }
    }

    private static void Check(OperationAnalysisContext context, Lambda lambda)
    {
        foreach (var access in lambda.MemberAccesses())
        {
            var use = UseOf(access, lambda);
            bool mayDiffer = use == Use.Order || (use == Use.Equality && HasOwnEquality(access.Type));
            if (mayDiffer && IsConverted(access, context.Compilation))
            {
                context.ReportDiagnostic(Diagnostic.Create(
                    UsageRules.ComparedAsStored,
                    access.Syntax.GetLocation(),
                    access.Syntax.Quoted(),
                    use == Use.Order ? "sort" : "compare"));
            }
        }
    }

    private static Use UseOf(IOperation value, Lambda lambda) => value.Parent switch
    {
        _ when value == lambda.Body =>
            lambda.Role switch { LambdaRole.Order => Use.Order, LambdaRole.Key => Use.Equality, _ => Use.Other },
        ISimpleAssignmentOperation { Parent: IAnonymousObjectCreationOperation key } => UseOf(key, lambda),
        IConversionOperation or IArgumentOperation or IPropertyReferenceOperation { Property.Name: "Value" } =>
            UseOf(value.Parent, lambda),
        IBinaryOperation comparison when comparison.ChildOperations.Any(IsNull) => Use.Other,
        IBinaryOperation { OperatorKind: LessThan or LessThanOrEqual or GreaterThan or GreaterThanOrEqual } => Use.Order,
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or NotEquals } => Use.Equality,
        IInvocationOperation { TargetMethod.Name: "CompareTo" or "Compare" or "CompareOrdinal" } => Use.Order,
        IInvocationOperation { TargetMethod.Name: "Equals" or "Contains" } => Use.Equality,
        _ => Use.Other,
    };

    private static bool IsNull(IOperation value) =>
        value.WithoutImplicitConversions().ConstantValue is { HasValue: true, Value: null };

    /// <summary>A record or a primitive is equal when its parts are, which a converter that loses nothing preserves.</summary>
    private static bool HasOwnEquality(ITypeSymbol? type) =>
        type?.WithoutNullable() is { SpecialType: SpecialType.None, IsRecord: false } named
        && named.GetMembers(nameof(Equals)).Any(method => method.IsOverride && !IsGenerated(method) && !IsGenerated(named))
        && named.Name != nameof(Guid);

    private static bool IsGenerated(ISymbol symbol) => symbol.GetAttributes()
        .Any(attribute => attribute.AttributeClass?.Name is "GeneratedCodeAttribute" or "CompilerGeneratedAttribute");

    private static bool IsConverted(IMemberReferenceOperation access, Compilation compilation) =>
        access.Instance?.Type is INamedTypeSymbol holder
        && holder.StoredKind() is not null
        && new MemberCatalog(compilation).All(holder).Any(member =>
            (member.Name == access.Member.Name || member.StoredName == access.Member.Name) && member.Has(MemberTraits.Converted));
}
