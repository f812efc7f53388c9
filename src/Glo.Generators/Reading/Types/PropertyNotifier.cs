using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Types;

/// <summary>
/// Finds the way in which a class raises <c>PropertyChanged</c>, as a statement on <c>owner</c> and <c>propertyName</c>.
/// </summary>
internal static class PropertyNotifier
{
    private const string Arguments = "new global::System.ComponentModel.PropertyChangedEventArgs(propertyName)";

    private static readonly string[] UsualNames = ["OnPropertyChanged", "RaisePropertyChanged", "NotifyPropertyChanged"];

    /// <summary>Null if the class has no such way of its own, or does not implement the interface.</summary>
    public static string? Read(INamedTypeSymbol type, Compilation compilation)
    {
        if (!type.AllInterfaces.Any(face => face.Name == "INotifyPropertyChanged"))
        {
            return null;
        }

        var method = type.SelfAndAncestors()
            .SelectMany(level => UsualNames.SelectMany(name => level.GetMembers(name)))
            .OfType<IMethodSymbol>()
            .Where(candidate => candidate is { IsStatic: false, Arity: 0 }
                && compilation.IsSymbolAccessibleWithin(candidate, type, type))
            .FirstOrDefault(candidate => candidate.Parameters is [{ Type.Name: "String" or "PropertyChangedEventArgs" }]);
        if (method is not null)
        {
            return $"owner.{method.Name}({(method.Parameters[0].Type.Name == "String" ? "propertyName" : Arguments)});";
        }

        return type.GetMembers("PropertyChanged") is [IEventSymbol { IsAbstract: false, DeclaringSyntaxReferences: [var syntax] }]
            && syntax.GetSyntax() is VariableDeclaratorSyntax
                ? $"owner.PropertyChanged?.Invoke(owner, {Arguments});"
                : null;
    }
}
