using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lifetimes;

/// <summary>Follows a value through its method. Whatever it does not understand counts as an escape.</summary>
internal sealed class EscapeAnalysis
{
    private readonly HashSet<ILocalSymbol> _followed = new(SymbolEqualityComparer.Default);

    public static Handling Of(IOperation value) => new EscapeAnalysis().Follow(value);

    private Handling Follow(IOperation value) => value.Parent switch
    {
        IConversionOperation or IAwaitOperation or ICoalesceOperation or IConditionalOperation => Follow(value.Parent),
        IConditionalAccessOperation access when access.Operation == value => Follow(ReceiverIn(access)),
        IConditionalAccessOperation access => Follow(access),
        IInvocationOperation call => call.TargetMethod.NameWithoutAsync() switch
        {
            "ConfigureAwait" or "AsTask" => Follow(call),
            "Commit" or "Rollback" => Handling.Ended,
            "Dispose" => Handling.Disposed,
            _ => Handling.Escaped,
        },
        IExpressionStatementOperation or IBinaryOperation => Handling.Ignored,
        IIsPatternOperation test when !test.Pattern.DescendantsAndSelf().Any(DeclaresVariable) => Handling.Ignored,
        IUsingOperation => Handling.Disposed,
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } =>
            Follow(declarator.Symbol, value) | (declarator.Symbol.IsUsing ? Handling.Disposed : Handling.Ignored),
        ISimpleAssignmentOperation assignment when assignment.Target == value => Handling.Ignored,
        ISimpleAssignmentOperation { Target: IDiscardOperation } assignment => Follow(assignment),
        ISimpleAssignmentOperation { Target: ILocalReferenceOperation { Local.IsRef: false } target } assignment =>
            Follow(target.Local, value) | Follow(assignment),
        _ => Handling.Escaped,
    };

    private Handling Follow(ILocalSymbol local, IOperation within) => _followed.Add(local)
        ? within.UsesOf(local).OfType<ILocalReferenceOperation>().Aggregate(Handling.Ignored, (all, use) => all | Follow(use))
        : Handling.Ignored;

    private static IOperation ReceiverIn(IConditionalAccessOperation access) =>
        access.WhenNotNull.Descendants().FirstOrDefault(part => part is IConditionalAccessInstanceOperation) ?? access;

    private static bool DeclaresVariable(IOperation pattern) =>
        pattern is IDeclarationPatternOperation or IRecursivePatternOperation { DeclaredSymbol: not null };
}
