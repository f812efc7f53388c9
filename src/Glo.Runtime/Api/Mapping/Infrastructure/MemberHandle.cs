using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;

namespace Glo.Infrastructure;

/// <summary>A field or property that gives a stored member's value as it is, and so can be used in a query.</summary>
/// <param name="name">The name in C#.</param>
/// <param name="storedName">The name in the schema.</param>
/// <param name="codec">The member's codec.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MemberHandle(string name, string storedName, ValueCodec codec)
{
    internal string Name => name;

    internal string StoredName => storedName;

    internal ValueCodec Codec => codec;

    internal HandleKind Kind { get; private init; }

    internal Lazy<LambdaExpression>? Body { get; private init; }

    /// <summary>Gives the body of a computed property, as a lambda whose one parameter is the property's owner.</summary>
    // An expression tree finds the operators of decimal by reflection.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(decimal))]
    public static MemberHandle Computed(string name, Func<LambdaExpression> body) =>
        new(name, "", null!) { Kind = HandleKind.Computed, Body = new(body) };

    /// <summary>Says that a type overrides an inherited property with a getter of its own.</summary>
    public static MemberHandle Override(string name) => new(name, "", null!) { Kind = HandleKind.Override };

    /// <summary>Says that a type hides an inherited member, or implements an interface's property explicitly.</summary>
    public static MemberHandle Shadow(string name) => new(name, "", null!) { Kind = HandleKind.Shadow };
}

internal enum HandleKind
{
    Stored,
    Override,
    Shadow,
    Computed,
}
