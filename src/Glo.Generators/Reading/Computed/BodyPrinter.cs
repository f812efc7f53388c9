using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Prints a getter's operations as C# that an expression tree can hold. Each printed expression has the type of its operation.
/// </summary>
internal sealed class BodyPrinter
{
    public const string Owner = "owner";

    private const int MaxDepth = 64;
    private const int MaxLength = 8000;

    private readonly SymbolNames _names;
    private readonly OperatorPrinter _operators;
    private readonly CallPrinter _calls;
    private readonly BranchPrinter _branches;
    private readonly InterpolationPrinter _interpolations;
    private string? _overflowContext;
    private int _depth;

    public BodyPrinter(SymbolNames names)
    {
        _names = names;
        _operators = new OperatorPrinter(this, names);
        _calls = new CallPrinter(this, names);
        _branches = new BranchPrinter(this, names);
        _interpolations = new InterpolationPrinter(this, names);
    }

    /// <summary>The value that the body of a getter or a lambda returns, if that is all it does.</summary>
    public static IOperation? ReturnedBy(IOperation? body) => body switch
    {
        IBlockOperation { Operations: [var only] } => ReturnedBy(only),
        IReturnOperation { Kind: OperationKind.Return } statement => statement.ReturnedValue,
        _ => null,
    };

    public Code Print(IOperation operation)
    {
        if (_names.IsRejected || _depth == MaxDepth)
        {
            return _names.Reject();
        }

        _depth++;
        var code = operation.ConstantValue is { HasValue: true } constant
            ? ConstantPrinter.Print(constant.Value, operation.Type, _names)
            : PrintInOverflowContext(operation);
        _depth--;
        return code.Text.Length <= MaxLength ? code : _names.Reject();
    }

    /// <summary>Leaves an implicit reference conversion to the compiler, so that the tree has no node for it.</summary>
    public Code PrintWithoutUpcast(IOperation operation) =>
        operation is IConversionOperation { IsImplicit: true, Conversion.IsReference: true, Operand.Type: not null } upcast
            ? Print(upcast.Operand)
            : Print(operation);

    // The operations do not tell: IsChecked is false for a checked conversion of a nullable or an enum.
    private Code PrintInOverflowContext(IOperation operation)
    {
        var outer = _overflowContext;
        var context = operation.Syntax.Ancestors().OfType<CheckedExpressionSyntax>().FirstOrDefault()?.Keyword.Text ?? outer;
        _overflowContext = context;
        var code = _names.IsUsable(operation.Type) ? PrintValue(operation) : _names.Reject();
        _overflowContext = outer;
        return context == outer ? code : Code.Primary($"{context}({code})");
    }

    private Code PrintValue(IOperation operation) => operation switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
            when !operation.Syntax.IsKind(SyntaxKind.BaseExpression) => Code.Primary(Owner),
        IDefaultValueOperation => Code.Primary($"default({_names.Of(operation.Type)})"),
        IParameterReferenceOperation reference => _calls.Parameter(reference.Parameter),
        IFieldReferenceOperation reference => _calls.Member(reference.Instance, reference.Field),
        IPropertyReferenceOperation { Property.IsIndexer: true } indexer => _calls.Indexer(indexer),
        IPropertyReferenceOperation reference => _calls.Member(reference.Instance, reference.Property),
        IArrayElementReferenceOperation element => _calls.Element(element),
        IInvocationOperation call => _calls.Call(call),
        IObjectCreationOperation creation => _calls.Creation(creation),
        IUnaryOperation unary => _operators.Unary(unary),
        IBinaryOperation binary => _operators.Binary(binary),
        IConversionOperation conversion => _operators.Conversion(conversion),
        ICoalesceOperation coalesce => _operators.Coalesce(coalesce),
        IIsTypeOperation { ValueOperand.ConstantValue.HasValue: false } test =>
            Print(test.ValueOperand).Is(_names.Of(test.TypeOperand)),
        IConditionalOperation { IsRef: false, WhenFalse: { } whenFalse } choice =>
            Code.Conditional(Print(choice.Condition), Print(choice.WhenTrue), Print(whenFalse)),
        IIsPatternOperation test => _branches.Test(test),
        ISwitchExpressionOperation choice => _branches.Switch(choice),
        IConditionalAccessOperation access => _branches.ConditionalAccess(access),
        IConditionalAccessInstanceOperation => _branches.AccessedValue,
        IInterpolatedStringOperation text => _interpolations.Print(text),
        _ => _names.Reject(),
    };
}
