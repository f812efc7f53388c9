namespace Glo.Api;

internal static class TypeNames
{
    /// <summary>A type's name for a message, with its type arguments and without namespaces.</summary>
    public static string Of(Type type) => type.IsGenericType
        ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(Of))}>"
        : type.Name;
}
