namespace Glo;

/// <summary>Names the assembly's default schema. Without it the name comes from the assembly's name.</summary>
/// <param name="name">An identifier. <c>Music</c> gives <c>MusicObjCreator</c> and <c>Music.ini</c>.</param>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class GloSchemaAttribute(string name) : Attribute
{
    /// <summary>The schema's name.</summary>
    public string Name { get; } = name;

    /// <summary>A line about the schema, for its .ini file.</summary>
    public string? Description { get; set; }
}
