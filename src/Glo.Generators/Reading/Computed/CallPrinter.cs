using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>Prints the use of a member, with its arguments and the lambdas among them.</summary>
internal sealed class CallPrinter(BodyPrinter body, SymbolNames names)
{
    private readonly Dictionary<IParameterSymbol, string> _parameters = new(SymbolEqualityComparer.Default);

    /// <summary>Rejects a parameter that is not a lambda's, but a primary constructor's.</summary>
    public Code Parameter(IParameterSymbol parameter) =>
        _parameters.TryGetValue(parameter, out var name) ? Code.Primary(GeneratedNames.Escape(name)) : names.Reject();

    public Code Member(IOperation? instance, ISymbol member) =>
        (instance is null ? Code.Primary(names.Of(member.ContainingType)) : body.Print(instance)).Dot(names.Use(member));

    public Code Indexer(IPropertyReferenceOperation indexer)
    {
        names.Use(indexer.Property);
        return indexer.Instance is { } instance
            ? Code.Primary($"{body.Print(instance).Receiver}[{Arguments(indexer.Arguments)}]")
            : names.Reject();
    }

    public Code Element(IArrayElementReferenceOperation element)
    {
        names.Require(element.Indices.All(index => index.Type?.SpecialType == SpecialType.System_Int32));
        var array = body.Print(element.ArrayReference);
        return Code.Primary($"{array.Receiver}[{string.Join(", ", element.Indices.Select(body.Print))}]");
    }

    /// <summary>An extension method is printed as the static method that it is.</summary>
    public Code Call(IInvocationOperation call)
    {
        if (ArraySearchedBy(call) is { } array)
        {
            return Contains(array, call);
        }

        var method = call.TargetMethod;
        var typeArguments = method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(names.Of))}>" : "";
        return Code.Primary($"{Member(call.Instance, method)}{typeArguments}({Arguments(call.Arguments)})");
    }

    public Code Creation(IObjectCreationOperation creation)
    {
        var type = names.Of(creation.Type);
        var isTime = type is "global::System.DateTime" or "global::System.DateTimeOffset" or "global::System.DateOnly"
            or "global::System.TimeOnly" or "global::System.TimeSpan";
        if (!isTime || creation is not { Constructor: { } constructor, Initializer: null, Arguments.IsEmpty: false })
        {
            return names.Reject();
        }

        names.Use(constructor);
        return Code.Primary($"new {type}({Arguments(creation.Arguments)})");
    }

    /// <summary>From C# 14 on, <c>array.Contains(item)</c> searches a span, which an expression tree should not hold.</summary>
    private static IOperation? ArraySearchedBy(IInvocationOperation call) =>
        call.TargetMethod is { Name: "Contains", TypeArguments.Length: 1 } method
        && method.ContainingType.Qualified() == "global::System.MemoryExtensions"
        && call.Arguments is [{ Parameter.Ordinal: 0 } span, { Parameter.Ordinal: 1 }, ..]
        && call.Arguments.Skip(2).All(comparer => comparer.ArgumentKind == ArgumentKind.DefaultValue)
        && span.Value is IConversionOperation { Operand: { Type: IArrayTypeSymbol } array }
            ? array
            : null;

    // The span of a null array is empty.
    private Code Contains(IOperation array, IInvocationOperation call)
    {
        var item = call.Arguments[1].Value;
        names.Require(Purity.IsPure(array) && Purity.IsPure(item));
        var source = body.Print(array);
        var element = names.Of(call.TargetMethod.TypeArguments[0]);
        var search = Code.Primary($"global::System.Linq.Enumerable.Contains<{element}>({source}, {body.Print(item)})");
        return source.Binary("!=", ConstantPrinter.Null).Binary("&&", search);
    }

    // Before C# 14, an expression tree has neither named nor omitted arguments.
    private string Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var ordered = arguments.OrderBy(argument => argument.Parameter?.Ordinal).ToList();
        names.Require(ordered.SequenceEqual(arguments) || arguments.All(Purity.IsPure));
        return string.Join(", ", ordered.Select(Argument));
    }

    // An array with elements is rejected with all other arrays: Expression.NewArrayInit makes NativeAOT warn.
    private Code Argument(IArgumentOperation argument) => argument switch
    {
        { Parameter: null } => names.Reject(),
        { ArgumentKind: ArgumentKind.DefaultValue } when argument.Parameter.GetAttributes().Any(IsCallerInfo) => names.Reject(),
        {
            ArgumentKind: ArgumentKind.ParamArray,
            Value: IArrayCreationOperation { Initializer.ElementValues.IsEmpty: true, Type: IArrayTypeSymbol array },
        } => Code.Primary($"global::System.Array.Empty<{names.Of(array.ElementType)}>()"),
        { Value: IDelegateCreationOperation { IsImplicit: true, Target: IAnonymousFunctionOperation lambda } creation }
            when names.IsUsable(creation.Type) => Lambda(lambda),
        _ => body.PrintWithoutUpcast(argument.Value),
    };

    private static bool IsCallerInfo(AttributeData attribute) =>
        attribute.AttributeClass?.Name.StartsWith("Caller", StringComparison.Ordinal) == true;

    private Code Lambda(IAnonymousFunctionOperation lambda)
    {
        if (lambda.Symbol is not { IsAsync: false, RefKind: RefKind.None }
            || BodyPrinter.ReturnedBy(lambda.Body) is not { } value)
        {
            return names.Reject();
        }

        var parameters = string.Join(", ", lambda.Symbol.Parameters.Select(Declare));
        var result = body.Print(value);
        foreach (var parameter in lambda.Symbol.Parameters)
        {
            _parameters.Remove(parameter);
        }

        return Code.Compound($"({parameters}) => {result}");
    }

    private string Declare(IParameterSymbol parameter)
    {
        names.Require(parameter.RefKind == RefKind.None);
        var name = parameter.Name;
        while (name is "" or BodyPrinter.Owner || _parameters.ContainsValue(name))
        {
            name += "_";
        }

        _parameters[parameter] = name;
        return $"{names.Of(parameter.Type)} {GeneratedNames.Escape(name)}";
    }
}
