using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Glo.Generators.Reading.Members;

namespace Glo.Generators.Reading.Types;

/// <summary>Looks for instance state, other than events, in a base class that Glo does not store.</summary>
internal static class UnstoredState
{
    /// <summary>Gives the name of a member that holds state, if the compiler can see one.</summary>
    public static string? Find(INamedTypeSymbol type)
    {
        type = type.OriginalDefinition;
        if (type.ContainingModule.GetMetadata() is not { } metadata)
        {
            // An event's initializer is state too: it runs in a constructor, and loading runs none.
            return StateFinder.Find(type)
                .FirstOrDefault(slot => slot.Symbol is not IEventSymbol || slot.Initializer is not null)?.Name;
        }

        return FindField(type, metadata.GetMetadataReader()) ?? (MayBeHidden(type) ? FindProperty(type) : null);
    }

    /// <summary>Whether the type comes from a reference assembly, which leaves out private fields.</summary>
    public static bool MayBeHidden(INamedTypeSymbol type) =>
        type.ContainingAssembly.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "ReferenceAssemblyAttribute");

    // The compiler does not import private fields as symbols.
    private static string? FindField(INamedTypeSymbol type, MetadataReader reader)
    {
        var definition = reader.GetTypeDefinition((TypeDefinitionHandle)MetadataTokens.EntityHandle(type.MetadataToken));
        var events = definition.GetEvents().Select(handle => reader.GetString(reader.GetEventDefinition(handle).Name));
        var field = definition.GetFields()
            .Select(reader.GetFieldDefinition)
            .Where(candidate => (candidate.Attributes & FieldAttributes.Static) == 0)
            .Select(candidate => reader.GetString(candidate.Name))
            .Except(events)
            .FirstOrDefault();
        return field is ['<', ..] ? field.Split('<', '>')[1] : field;
    }

    private static string? FindProperty(INamedTypeSymbol type) =>
        type.GetMembers().OfType<IPropertySymbol>()
            .Where(property => property is { IsStatic: false, IsAbstract: false, Name: not "EqualityContract" })
            .FirstOrDefault(property => property.SetMethod is not null || IsCompilerGenerated(property.GetMethod))?.Name;

    private static bool IsCompilerGenerated(IMethodSymbol? getter) =>
        getter?.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "CompilerGeneratedAttribute") == true;
}
