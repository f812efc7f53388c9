using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Glo.Infrastructure;

/// <summary>Stops at run time the modelling errors that did not stop the build.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ModelGuard
{
    private const DynamicallyAccessedMemberTypes FieldsAndEvents =
        DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.NonPublicFields
        | DynamicallyAccessedMemberTypes.PublicEvents | DynamicallyAccessedMemberTypes.NonPublicEvents;

    /// <summary>Gives the exception for a type or schema that has an error.</summary>
    public static GloException Invalid(string problem) => new(problem);

    /// <summary>
    /// Says what state a plain base class would lose, or gives null. The compiler cannot tell when it sees the class
    /// through a reference assembly, which has no private fields.
    /// </summary>
    public static string? FindUnstoredState(string storedName, [DynamicallyAccessedMembers(FieldsAndEvents)] Type baseClass)
    {
        const BindingFlags Declared =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        var events = baseClass.GetEvents(Declared).Select(member => member.Name);
        return baseClass.GetFields(Declared).Select(field => field.Name).Except(events).FirstOrDefault() is { } lost
            ? $"GLO004: '{storedName}' would lose '{lost}' of its base class '{baseClass.Name}'. "
                + $"Mark the base class [Persistent] or [Embedded], or move that member into '{storedName}'."
            : null;
    }
}
