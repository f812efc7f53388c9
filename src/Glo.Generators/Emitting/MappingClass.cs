using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Writes the mapping that is nested in a persistent class.</summary>
internal static class MappingClass
{
    private const string WriteHeader = $"public override void Write(object instance, {Writer})";
    private const string ReadHeader = $"public override void Read(object instance, {Reader})";

    public static void Write(SourceWriter source, TypeModel type)
    {
        source.Line(Hidden).Lines(MemberCode.Attributes(type));
        using (source.Block($"public sealed class {Mapping} : {Infrastructure}.ClassMapping"))
        {
            source.Line($"public static readonly {Mapping} Instance = new();");
            WriteConstructor(source, type);
            if (type.Problem is { } problem)
            {
                source.Method(WriteHeader, [Throw(problem)]);
                source.Method(ReadHeader, [Throw(problem)]);
            }
            else
            {
                WriteMethods(source, type);
            }

            MemberCode.WriteSupport(source, type);
        }
    }

    private static void WriteConstructor(SourceWriter source, TypeModel type)
    {
        var hasOnLoaded = type.OnLoaded.IsImplemented ? "true"
            : type.BaseType is null ? "false"
            : $"{BaseMapping(type)}.HasOnLoaded";
        source.PrivateConstructor(
            Mapping, $"{Literal(type.StoredName)}, typeof({type.Name.Qualified}), hasOnLoaded: {hasOnLoaded}");
    }

    private static void WriteMethods(SourceWriter source, TypeModel type)
    {
        var initializations = Body(type, "Initialize(instance)", MemberCode.Initializations(type));
        if (!type.IsAbstract)
        {
            source.Method(
                "public override object Create()",
                initializations.Count == 0
                    ? [$"return {Uninitialized(type)};"]
                    : [$"var instance = {Uninitialized(type)};", "Initialize(instance);", "return instance;"]);
        }

        if (initializations.Count > 0)
        {
            source.Method("public override void Initialize(object instance)", initializations);
        }

        source.Method(WriteHeader, Body(type, "Write(instance, writer)", MemberCode.Writes(type)));
        source.Method(ReadHeader, Body(type, "Read(instance, ref reader)", MemberCode.Reads(type)));
        if (Body(type, "OnLoaded(instance)", type.OnLoaded.IsImplemented ? ["owner.OnLoaded();"] : []) is { Count: > 0 } hooks)
        {
            source.Method("public override void OnLoaded(object instance)", hooks);
        }

        if (type.Notifier is not null || type.BaseType is not null)
        {
            source.Method(
                "public override void RaisePropertyChanged(object instance, string propertyName)",
                type.Notifier is null
                    ? Body(type, "RaisePropertyChanged(instance, propertyName)", [])
                    : Body(type with { BaseType = null }, "", [type.Notifier]));
        }

        source.Method($"protected override {Infrastructure}.MemberHandle[] ListMembers()", MemberCode.Handles(type));
    }

    private static List<string> Body(TypeModel type, string baseCall, IEnumerable<string> own)
    {
        var statements = own.ToList();
        if (statements.Count > 0)
        {
            statements.Insert(0, $"var owner = {CompilerServices}.Unsafe.As<{type.Name.Qualified}>(instance);");
        }

        return type.BaseType is null ? statements : [$"{BaseMapping(type)}.{baseCall};", .. statements];
    }

    private static string BaseMapping(TypeModel type) => $"{type.BaseType}.{Mapping}.Instance";
}
