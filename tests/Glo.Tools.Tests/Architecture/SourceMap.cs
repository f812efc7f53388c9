using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Tests.Architecture;

/// <summary>That a compiled type uses one of the runtime. Files are relative to src/Glo.Runtime, and have no extension.</summary>
/// <param name="User">The using type's file, or for another project, that project's name, a slash and the type's.</param>
/// <param name="Used">The used type's file.</param>
/// <param name="IsPublic">Whether any program could use that type.</param>
internal sealed record Use(string User, string Used, bool IsPublic);

/// <summary>Which source files use which. Public types are all in one namespace, so only its file tells a type's floor.</summary>
internal static class SourceMap
{
    public static IReadOnlyList<Use> Read(IEnumerable<string> projects)
    {
        var files = FilesOfTypes(Path.Combine(Checkout.Root, "src", "Glo.Runtime"));
        var assemblies = projects.Append("Glo.Runtime").Select(System.Reflection.Assembly.Load);
        var types = new ArchLoader().LoadAssemblies([.. assemblies]).Build().Types;
        return
        [
            .. (from type in types
                let user = files.GetValueOrDefault(OutermostName(type)) ?? $"{ProjectOf(type)}/{type.Name}"
                from target in type.Dependencies.SelectMany(each => TypesIn(each.Target, each.TargetGenericArguments))
                where target is not GenericParameter && files.ContainsKey(OutermostName(target))
                select new Use(user, files[OutermostName(target)], target.Visibility == Visibility.Public && !target.IsNested))
            .Distinct(),
        ];
    }

    private static IEnumerable<IType> TypesIn(IType type, IEnumerable<GenericArgument> arguments) =>
        arguments.SelectMany(argument => TypesIn(argument.Type, argument.GenericArguments)).Append(type);

    private static string ProjectOf(IType type) => type.Assembly.Name.Split(',')[0];

    private static string OutermostName(IType type) => type.FullName.Split('+', '`')[0];

    private static Dictionary<string, string> FilesOfTypes(string project)
    {
        Dictionary<string, string> files = [];
        foreach (string path in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories))
        {
            string file = Path.GetRelativePath(project, path).Replace('\\', '/')[..^".cs".Length];
            var unit = CSharpSyntaxTree.ParseText(File.ReadAllText(path)).GetCompilationUnitRoot();
            foreach (var space in unit.Members.OfType<FileScopedNamespaceDeclarationSyntax>())
            {
                foreach (var member in space.Members)
                {
                    var name = member is BaseTypeDeclarationSyntax type
                        ? type.Identifier
                        : ((DelegateDeclarationSyntax)member).Identifier;
                    files[$"{space.Name}.{name}"] = file;
                }
            }
        }

        return files;
    }
}
