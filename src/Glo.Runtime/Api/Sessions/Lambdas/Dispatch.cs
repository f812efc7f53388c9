using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>Tells whether a field or property of C# gives a stored member for the objects of some class.</summary>
/// <param name="Handle">The stored member.</param>
/// <param name="Owner">The class that has the handle, or null for an embedded type.</param>
/// <param name="Declaring">The class or interface that declares the field or property.</param>
internal readonly record struct Dispatch(MemberHandle Handle, Type? Owner, Type Declaring)
{
    /// <summary>Finds the stored member of a name, preferring one of the right type to one that hides it.</summary>
    public static Dispatch? Find(IEnumerable<(MemberHandle Handle, Type? Owner)> members, string name, Type type, Type declaring)
    {
        var named = members.Where(member => member.Handle is { Kind: HandleKind.Stored } && member.Handle.Name == name).ToList();
        int fitting = named.FindIndex(member => type.IsAssignableFrom(member.Handle.Codec.ValueType));
        var (handle, owner) = named.ElementAtOrDefault(Math.Max(fitting, 0));
        return handle is null ? null : new Dispatch(handle, owner, declaring);
    }

    public bool IsStoredIn(ClassSchema type, ClassBindings classes) => IsStoredIn(classes.MembersOf(type));

    public bool IsStoredIn(IEnumerable<(MemberHandle Handle, Type? Owner)> members)
    {
        foreach (var (other, level) in members)
        {
            if (other.Kind is HandleKind.Override or HandleKind.Shadow && other.Name == Handle.Name
                && Intervenes(other.Kind, level))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A false positive only costs time, as the real getter then gives the values.</summary>
    private bool Intervenes(HandleKind kind, Type? level)
    {
        if (level is null)
        {
            return true;
        }

        bool isBelowHandle = level != Owner && Owner!.IsAssignableFrom(level);
        if (kind == HandleKind.Override)
        {
            return isBelowHandle;
        }

        // Either the lambda means the member that hides the stored one, or the stored one hides what the lambda means.
        return Declaring.IsInterface
            || (isBelowHandle ? level.IsAssignableFrom(Declaring) : level != Declaring && Declaring.IsAssignableFrom(level));
    }
}
