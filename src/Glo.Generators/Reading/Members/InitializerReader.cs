using Glo.Generators.Diagnostics;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Members;

/// <summary>
/// Reads the initializers of transient members and events, which a loaded object runs in place of a constructor.
/// </summary>
internal static class InitializerReader
{
    public static EquatableArray<InitializerGroup> Read(
        INamedTypeSymbol type, List<StateSlot> slots, Compilation compilation, Problems problems) =>
    [
        .. slots
            .Where(slot => !slot.IsStored && slot.Initializer is not null && CheckRepeatable(type, slot, compilation, problems))
            .GroupBy(slot => slot.Initializer!.FirstAncestorOrSelf<TypeDeclarationSyntax>()!)
            .Select(part => new InitializerGroup(Scopes(part.Key), [.. part.Select(ToInitializer)], part.Any(IsUnsafe))),
    ];

    private static Initializer ToInitializer(StateSlot slot) => new(
        slot.Field,
        slot.Initializer is InitializerExpressionSyntax elements
            ? $"new {slot.Type.Qualified()} {elements}"
            : slot.Initializer!.ToString());

    private static bool IsUnsafe(StateSlot slot) =>
        slot.Initializer!.Ancestors().OfType<MemberDeclarationSyntax>()
            .Any(member => member.Modifiers.Any(SyntaxKind.UnsafeKeyword));

    private static EquatableArray<ImportScope> Scopes(TypeDeclarationSyntax part) =>
    [
        .. part.Ancestors().Reverse().Select(node => node switch
        {
            CompilationUnitSyntax file => Scope(null, file.Externs, file.Usings),
            BaseNamespaceDeclarationSyntax space => Scope(space.Name.ToString(), space.Externs, space.Usings),
            _ => null,
        }).OfType<ImportScope>(),
    ];

    private static ImportScope Scope(
        string? name, SyntaxList<ExternAliasDirectiveSyntax> externs, SyntaxList<UsingDirectiveSyntax> usings) => new(
        name,
        [
            .. externs.Select(directive => directive.ToString()),
            .. usings.Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None))
                .Select(directive => directive.ToString()),
        ]);

    private static bool CheckRepeatable(INamedTypeSymbol type, StateSlot slot, Compilation compilation, Problems problems)
    {
        var initializer = slot.Initializer!;
        foreach (var name in initializer.DescendantNodesAndSelf().OfType<SimpleNameSyntax>())
        {
            var symbol = compilation.GetSemanticModel(initializer.SyntaxTree).GetSymbolInfo(name).Symbol;
            if (symbol is IParameterSymbol && name.Parent is not NameColonSyntax
                && symbol.ContainingSymbol.IsSame(type.PrimaryConstructor()))
            {
                const string WayOut = "Set the member in OnLoaded and in a constructor, or compute it on demand";
                Report(name, $"the constructor parameter '{symbol.Name}'", WayOut);
                return false;
            }

            var usedType = symbol as INamedTypeSymbol ?? symbol?.ContainingType;
            if (usedType?.SelfAndOuter().FirstOrDefault(level => level.IsFileLocal) is { } local)
            {
                const string WayOut = "Make that type internal, or call it from a static method of the class";
                Report(name, $"the file-local type '{local.Name}'", WayOut);
                return false;
            }
        }

        return true;

        void Report(SyntaxNode use, string what, string wayOut) =>
            problems.Report(Rules.UnrepeatableInitializer, use.GetLocation(), slot.DisplayName, what, wayOut);
    }
}
