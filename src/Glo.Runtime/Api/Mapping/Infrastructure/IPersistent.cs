using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>What the compiler adds to a persistent class.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IPersistent
{
    /// <summary>Which stored object the instance is.</summary>
    ref ObjState State { get; }

    /// <summary>How the instance's class is stored.</summary>
    ClassMapping Mapping { get; }
}
