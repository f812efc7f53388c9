using System.Collections.Immutable;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage;

/// <summary>Reports an argument or a type argument of a session's method that cannot be a persistent object.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PersistentArgumentAnalyzer() : CallAnalyzer(UsageRules.NotPersistent)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation)
    {
        var classes = new PersistentClasses(compilation);
        return (context, call) => Check(context, call, classes);
    }

    private static void Check(OperationAnalysisContext context, IInvocationOperation call, PersistentClasses classes)
    {
        var method = call.TargetMethod;
        var takesObjects = method.IsOfSession() || method.ContainingType.IsGlo("GloSnapshot");
        var diagnostic = !takesObjects ? null : method.NameWithoutAsync() switch
        {
            "All" or "Get" => CheckTypeArgument(call, classes),
            "Store" or "StoreAsNew" or "Delete" or "Refresh" or "AssignId" or "GetInfo" => CheckArgument(call, classes),
            _ => null,
        };
        if (diagnostic is not null)
        {
            context.ReportDiagnostic(diagnostic);
        }
    }

    private static Diagnostic? CheckTypeArgument(IInvocationOperation call, PersistentClasses classes)
    {
        if (call.TargetMethod.TypeArguments is not [var type] || !CannotBePersistent(type, classes))
        {
            return null;
        }

        var name = call.NameSyntax();
        var written = (name as GenericNameSyntax)?.TypeArgumentList.Arguments[0] ?? name;
        return Diagnostic.Create(
            UsageRules.NotPersistent, written.GetLocation(), call.TargetMethod.Name, type.Short(), WayOut(type, call));
    }

    private static Diagnostic? CheckArgument(IInvocationOperation call, PersistentClasses classes)
    {
        var method = call.TargetMethod;
        var name = method.NameWithoutAsync();
        if (call.ArgumentAt(0) is not { Parameter.Type.SpecialType: SpecialType.System_Object } argument
            || argument.Value.WithoutImplicitConversions() is not { Type: { } type } value
            || (name == "Delete" && type.WithoutNullable() is INamedTypeSymbol id && id.IsGlo("ObjId"))
            || !CannotBePersistent(type, classes))
        {
            return null;
        }

        var location = value.Syntax.GetLocation();
        if (name is not ("Store" or "Delete") || ElementOf(type) is not { IsReferenceType: true } element
            || CannotBePersistent(element, classes))
        {
            return Diagnostic.Create(UsageRules.NotPersistent, location, method.Name, type.Short(), WayOut(type, call));
        }

        // DeleteAll has no result to stand in for that of Delete.
        var plural = method.Name.Insert(name.Length, "All");
        var canBeRenamed = name == "Store" || call.Parent is IExpressionStatementOperation
            or IAwaitOperation { Parent: IExpressionStatementOperation };
        return Diagnostic.Create(
            UsageRules.NotPersistent,
            location,
            [call.NameSyntax().GetLocation()],
            ImmutableDictionary<string, string?>.Empty.Add(FixHints.Replacement, canBeRenamed ? plural : null),
            method.Name,
            type.Short(),
            $"For several objects, use {plural}");
    }

    private static bool CannotBePersistent(ITypeSymbol type, PersistentClasses classes) => type switch
    {
        IArrayTypeSymbol => true,
        not INamedTypeSymbol or { TypeKind: TypeKind.Error } => false,

        // An unmarked subclass has an error of its own.
        INamedTypeSymbol named when named.IsOrDerivesFromPersistent() => false,
        _ => type.IsValueType || type.IsSealed || (ElementOf(type) is not null && !classes.AssignableTo(type).Any()),
    };

    private static ITypeSymbol? ElementOf(ITypeSymbol type) => type.AllInterfaces.Prepend(type as INamedTypeSymbol)
        .FirstOrDefault(face => face?.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
        ?.TypeArguments[0];

    private static string WayOut(ITypeSymbol type, IInvocationOperation call) => type switch
    {
        INamedTypeSymbol lazy when lazy.IsGlo("OnDemand") => "Pass its Value",
        _ when type.StoredKind() == StoredKind.Embedded => "Use the persistent class that holds it",
        INamedTypeSymbol { TypeKind: TypeKind.Class, IsGenericType: false, IsAnonymousType: false }
            when type.IsIn(call.SemanticModel!.Compilation) => "Mark it [Persistent]",
        _ => "Use a class that is marked [Persistent]",
    };
}
