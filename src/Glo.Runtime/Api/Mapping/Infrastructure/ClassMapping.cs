using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>Turns the instances of one persistent class into records and back.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ClassMapping
{
    /// <summary>Describes the class.</summary>
    protected ClassMapping(string storedName, Type type, bool hasOnLoaded)
    {
        StoredName = storedName;
        Type = type;
        HasOnLoaded = hasOnLoaded;
    }

    /// <summary>Whether the class or one of its bases implements <c>OnLoaded</c>.</summary>
    public bool HasOnLoaded { get; }

    internal string StoredName { get; }

    internal Type Type { get; }

    internal MemberHandle[] Members => field ??= ListMembers();

    /// <summary>Makes an initialized instance without running a constructor.</summary>
    public virtual object Create() => throw new SchemaMismatchException(
        $"The database holds an object of {StoredName}, which is abstract in this program. Remove 'abstract' from the class.");

    /// <summary>Gives the members that are not stored their initializers' values.</summary>
    public virtual void Initialize(object instance)
    {
    }

    /// <summary>Writes the stored members, those of base classes first.</summary>
    public abstract void Write(object instance, RecordWriter writer);

    /// <summary>Assigns every stored member.</summary>
    public abstract void Read(object instance, ref RecordReader reader);

    /// <summary>Runs the user's <c>OnLoaded</c> methods, those of base classes first.</summary>
    public virtual void OnLoaded(object instance)
    {
    }

    /// <summary>Raises <c>PropertyChanged</c>, if the class has it and a way to raise it.</summary>
    public virtual void RaisePropertyChanged(object instance, string propertyName)
    {
    }

    /// <summary>The members that the class itself declares and a lambda can use.</summary>
    protected virtual MemberHandle[] ListMembers() => [];
}
