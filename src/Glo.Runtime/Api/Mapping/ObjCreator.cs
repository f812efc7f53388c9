using System.ComponentModel;
using Glo.Infrastructure;

namespace Glo;

/// <summary>
/// A schema together with the factory of its classes. The compiler derives <c>&lt;Schema&gt;ObjCreator</c> from this; pass
/// its <c>Instance</c> when you open a database.
/// </summary>
public abstract class ObjCreator
{
    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected ObjCreator(string schemaText, ClassMapping[] classes)
    {
        SchemaText = schemaText;
        Classes = classes;
    }

    /// <summary>The text of the schema's .ini file.</summary>
    public string SchemaText { get; }

    internal IReadOnlyList<ClassMapping> Classes { get; }
}
