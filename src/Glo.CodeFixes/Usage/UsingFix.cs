using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.CodeFixes.Usage;

/// <summary>Puts a transaction or a lock into a <c>using</c> variable.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class UsingFix() : RepairProvider("GLO026", "GLO027")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        var call = file.NodeOf(diagnostic);
        var statement = call.FirstAncestorOrSelf<StatementSyntax>();
        var change = statement switch
        {
            not { Parent: BlockSyntax or GlobalStatementSyntax } => null,
            LocalDeclarationStatementSyntax { Declaration.Variables: [{ Initializer.Value: var value } variable] }
                when IsResultOf(call, value, file) && !IsReassigned(variable, statement, file) =>
                Edits.Insert(statement.SpanStart, "using "),
            ExpressionStatementSyntax { Expression: var whole } when IsResultOf(call, Undiscarded(whole, file), file) =>
                Declare(diagnostic.Id == "GLO026" ? "transaction" : "held", statement, Undiscarded(whole, file), file),
            _ => (TextChange?)null,
        };
        return change is { } edit ? [new("Dispose it with 'using'", edit)] : [];
    }

    private static TextChange Declare(string name, StatementSyntax statement, ExpressionSyntax value, SourceFile file) =>
        Edits.Replace(statement.SpanStart, value.SpanStart, $"using var {file.NewName(name, statement)} = ");

    private static ExpressionSyntax Undiscarded(ExpressionSyntax whole, SourceFile file) =>
        whole is AssignmentExpressionSyntax assignment && file.Model.GetOperation(assignment.Left) is IDiscardOperation
            ? assignment.Right
            : whole;

    private static bool IsResultOf(SyntaxNode call, ExpressionSyntax value, SourceFile file) =>
        call.AncestorsAndSelf().TakeWhile(node => node != value.Parent)
            .All(node => node is not (AssignmentExpressionSyntax or AnonymousFunctionExpressionSyntax))
        && file.Model.GetTypeInfo(value).Type?.Name is "GloTransaction" or "GloLock";

    private static bool IsReassigned(VariableDeclaratorSyntax variable, StatementSyntax statement, SourceFile file)
    {
        var local = file.Model.GetDeclaredSymbol(variable);
        var scope = statement.Ancestors().First(node => node is not GlobalStatementSyntax);
        return scope.DescendantNodes().OfType<AssignmentExpressionSyntax>()
            .Any(assignment => SymbolEqualityComparer.Default.Equals(file.Model.GetSymbolInfo(assignment.Left).Symbol, local));
    }
}
