using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Indexes;
using Glo.Generators.Reading.Members;
using Glo.Generators.Schemas;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Reading.Types;

/// <summary>Turns a type marked [Persistent] or [Embedded] into models that hold no symbols.</summary>
internal static class TypeReader
{
    public static StoredType Read(INamedTypeSymbol type, MemberCatalog catalog, Compilation compilation, Problems problems)
    {
        var reach = DeclarationRules.Check(type, problems);

        // Whatever else is wrong with such a type mostly follows from its first error.
        var details = reach == Reach.None ? new Problems() : problems;
        CheckAttribute(type, compilation, details);
        var bases = BaseReader.Read(type, compilation, details);
        var slots = StateFinder.Find(type);
        var members = MemberReader.Read(type, slots, compilation, details);
        catalog.Remember(type, members);
        MemberRules.Check(type, members, catalog, details);
        AttributePlacement.Check(type, slots, details);
        var indexes = new IndexReader(type, catalog, compilation, details).Read(slots, members);
        var initializers = InitializerReader.Read(type, slots, compilation, details);

        var model = new TypeModel
        {
            Name = ReadName(type, compilation),
            Kind = type.StoredKind()!.Value,
            StoredName = type.StoredName(),
            Reach = reach,
            IsAbstract = type.IsAbstract,
            IsSealed = type.IsSealed,
            IsValueType = type.IsValueType,
            BaseType = bases.Stored?.Qualified(),
            OpaqueBases = [.. bases.Opaque.Select(opaque => opaque.Qualified())],
            OnLoaded = ReadOnLoaded(type),
            Notifier = PropertyNotifier.Read(type, compilation),
            Members =
                [.. members.Select(member => catalog.ToModel(member) with { QueryNames = [.. QueryNames.Of(member.Slot)] })],
            Redeclarations = [.. Redeclarations.Of(type)],
            Initializers = problems.First is null ? initializers : [],
            Indexes = indexes,
            Problem = problems.First,
        };
        return new StoredType(model, ReadEntry(type, model, bases.Stored, members, compilation));
    }

    private static SchemaEntry ReadEntry(
        INamedTypeSymbol type, TypeModel model, INamedTypeSymbol? storedBase, List<StoredMember> members, Compilation compilation)
    {
        var attribute = type.StoredAttribute()!;
        var isClass = model.Kind == StoredKind.Persistent;
        var uses = members.SelectMany(member => member.Value.Descendants()).Select(value => value.Target).Prepend(storedBase);
        return new SchemaEntry
        {
            Id = model.Name.Id,
            Assembly = compilation.Assembly.Name,
            Schema = isClass ? attribute.Argument<string>("Schema") ?? AssemblyReader.DefaultSchema(compilation.Assembly) : null,
            StoredName = model.StoredName,
            ClassId = attribute.Argument<int>("ClassId"),
            BaseName = storedBase?.StoredName(),
            IsAbstract = model.IsAbstract,
            Description = DocComments.Describe(type),
            Sections = TypeSections.Write(
                model.StoredName,
                FormerNames.Of(type.GetAttributes(), model.StoredName),
                members.Select(member => member.Describe(compilation)),
                model.Indexes),
            Uses = [.. uses.OfType<INamedTypeSymbol>().Select(used => used.Id()).Distinct()],
            Mapping = isClass && model.Problem is null ? GeneratedNames.MappingOf(model.Name) : null,
            Problem = model.Problem,
        };
    }

    private static void CheckAttribute(INamedTypeSymbol type, Compilation compilation, Problems problems)
    {
        var attribute = type.StoredAttribute()!;
        if (!AssemblyReader.IsValidName(type.StoredName()))
        {
            problems.Report(Rules.InvalidName, attribute.Location(), type.StoredName(), "a stored name", "Use an identifier");
        }

        // Only a whole schema shows which other types have or had a name.
        FormerNames.Check(type.Short(), type.GetAttributes(), findRival: _ => null, problems);

        if (attribute.Argument<string>("Schema") is { } schema && schema != AssemblyReader.DefaultSchema(compilation.Assembly)
            && !AssemblyReader.IsValidName(schema))
        {
            problems.Report(Rules.InvalidName, attribute.Location(), schema, "a schema's name", "Use an identifier");
        }

        var id = attribute.Argument<int>("ClassId");
        if (id is < 0 or > ushort.MaxValue)
        {
            problems.Report(Rules.InvalidName, attribute.Location(), id, "a class id", "Use a number from 1 to 65,535, or none");
        }
    }

    private static TypeName ReadName(INamedTypeSymbol type, Compilation compilation) => new(
        type.Id(),
        type.Name,
        type.Qualified(),
        type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString(),
        [.. type.SelfAndOuter().Reverse().Select(level => new Declaration(
            Keyword(level), GeneratedNames.Escape(level.Name), level.Qualified(), level.Visibility(compilation)))]);

    private static string Keyword(INamedTypeSymbol type) => (type.TypeKind, type.IsRecord) switch
    {
        (TypeKind.Interface, _) => "interface",
        (TypeKind.Struct, true) => "record struct",
        (TypeKind.Struct, false) => "struct",
        (_, true) => "record",
        _ => "class",
    };

    private static OnLoadedHook ReadOnLoaded(INamedTypeSymbol type)
    {
        var hasBodies = type.Parts().SelectMany(part => part.Members).OfType<MethodDeclarationSyntax>()
            .Where(method => method.Identifier.ValueText == "OnLoaded")
            .Where(method => method is { ParameterList.Parameters.Count: 0, TypeParameterList: null })
            .Where(method => method.Modifiers.Any(SyntaxKind.PartialKeyword))
            .Select(method => method.Body is not null || method.ExpressionBody is not null)
            .ToList();
        return new OnLoadedHook(IsDeclared: hasBodies.Contains(false), IsImplemented: hasBodies.Contains(true));
    }
}
