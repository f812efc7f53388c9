using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>Carries a schema in its assembly, for the build and for the compilation of assemblies that use it.</summary>
/// <param name="name">The schema's name.</param>
/// <param name="text">The text of its .ini file.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class SchemaTextAttribute(string name, string text) : Attribute
{
    /// <summary>The schema's name.</summary>
    public string Name { get; } = name;

    /// <summary>The text of its .ini file.</summary>
    public string Text { get; } = text;
}
