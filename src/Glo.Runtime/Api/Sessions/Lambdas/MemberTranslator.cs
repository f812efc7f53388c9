using System.Linq.Expressions;
using Glo.Infrastructure;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates fields and properties: the stored ones into paths, and the computed ones into their bodies.</summary>
internal sealed class MemberTranslator(Translator translator)
{
    private readonly HashSet<MemberHandle> _inlining = [];

    private ClassBindings Classes => translator.Database.Classes;

    public BoundValue Translate(MemberExpression access)
    {
        string name = access.Member.Name;
        if (translator.Aggregates.TryTranslateMember(access) is { } ofSequence)
        {
            return ofSequence;
        }

        var holder = translator.Values.Translate(access.Expression!);
        if ((name == "Value" && Nullable.GetUnderlyingType(access.Expression!.Type) is not null)
            || (name is "Value" or "ObjId" && access.Expression!.Type.IsLazyReference()))
        {
            return holder with { IsLazyId = name == "ObjId" };
        }

        if (holder.HasConverter)
        {
            throw ValueTranslator.Converted(access);
        }

        var type = holder.Value.Holder;
        return Stored(holder, access) is { } stored ? stored
            : type is ClassSchema && name == "ObjId" ? holder
            : type is null && name is "Length" or "Count" or "LongLength" ? LengthOf(holder, access)
            : type is null ? translator.Functions.Translate(access)
            : Inline(access, holder, translator.Values.Translate, NullWithout)
                ?? throw Untranslatable(
                    access, $"{access.Member.DeclaringType!.Name}.{name} is computed or transient, and no simple expression");
    }

    public BoundValue LengthOf(Expression collection, Expression source) =>
        translator.Aggregates.TryCount(collection) ?? LengthOf(translator.Values.Translate(collection), source);

    /// <summary>The condition that a computed Boolean property stands for, if it is one.</summary>
    public Condition? TryInlineCondition(MemberExpression access) =>
        access.Expression is { } holder && !Composites.IsCreation(holder) && !translator.Aggregates.IsPick(holder)
        && ClrTypes.KindOf(holder.Type) is null && translator.Values.Translate(holder) is { HasConverter: false } bound
        && Dispatch.Find(MembersOf(bound), access.Member.Name, access.Type, access.Member.DeclaringType!) is null
            ? Inline(access, bound, translator.Conditions.Translate, (exists, body) =>
                Condition.Join(isAnd: true, [exists, body]))
            : null;

    private static BoundValue LengthOf(BoundValue of, Expression source) => of is { Value.HasLength: true, HasConverter: false }
        ? new BoundValue(of.Value.AsPath().ToLength())
        : throw Untranslatable(source, "the stored value has no length");

    private static BoundValue NullWithout(Condition exists, BoundValue body) =>
        body.Value is MemberPath { Origin: null } ? body : body with { Value = Choice.Of(exists, body.Value, Literal.Null)! };

    private IEnumerable<(MemberHandle Handle, Type? Owner)> MembersOf(BoundValue holder) =>
        holder.Value.Holder is ClassSchema type
        ? Classes.MembersOf(type)
        : (holder.Bare?.EmbeddedMembers ?? []).Select(handle => (handle, (Type?)null));

    private BoundValue? Stored(BoundValue holder, MemberExpression access)
    {
        var members = MembersOf(holder);
        if (holder.Value.Holder is not { } type
            || Dispatch.Find(members, access.Member.Name, access.Type, access.Member.DeclaringType!) is not { } dispatch)
        {
            return null;
        }

        var (path, member) = (holder.Value.AsPath(), type.FindMember(dispatch.Handle.StoredName)!);
        var detour = type is ClassSchema ? DetourOfObjects(path, member, dispatch, access)
            : dispatch.IsStoredIn(members) ? null
            : DetourOfEmbedded(holder, dispatch, access);
        return new BoundValue((detour is null ? path : path.With(detour)).Then(member), dispatch.Handle.Codec);
    }

    /// <summary>Translates the body of a computed property. It is null if the property's holder is.</summary>
    private T? Inline<T>(MemberExpression access, BoundValue holder, Func<Expression, T> translate, Func<Condition, T, T> guard)
        where T : class
    {
        var named = MembersOf(holder).Select(member => member.Handle).Where(handle => handle.Name == access.Member.Name).ToList();
        if (named.Find(handle => handle.Kind == HandleKind.Computed) is not { } computed)
        {
            return null;
        }

        if (IsRedeclared(holder, computed, named, access))
        {
            throw Untranslatable(access, $"{access.Member.Name} is computed, and not in the same way for all classes");
        }

        if (!_inlining.Add(computed))
        {
            throw Untranslatable(access, $"{access.Member.Name} is computed from itself");
        }

        try
        {
            var lambda = BodyOf(computed, access);
            var owner = lambda.Parameters[0].Type.IsAssignableFrom(access.Expression!.Type)
                ? access.Expression
                : Expression.Convert(access.Expression, lambda.Parameters[0].Type);
            var body = translate(translator.Variables.Apply(lambda, owner));
            return holder.Value is MemberPath { IsRoot: true, IsNarrowed: false }
                ? body
                : guard(Condition.HasValue(holder.Value), body);
        }
        finally
        {
            _inlining.Remove(computed);
        }
    }

    private static LambdaExpression BodyOf(MemberHandle computed, MemberExpression access)
    {
        try
        {
            return computed.Body!.Value;
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentException)
        {
            throw Untranslatable(access, $"trimming has removed an operator that {access.Member.Name} uses");
        }
    }

    /// <summary>Whether some objects may have another getter than the one whose body is known.</summary>
    private bool IsRedeclared(BoundValue holder, MemberHandle computed, List<MemberHandle> named, MemberExpression access)
    {
        if (holder.Value.Holder is not ClassSchema type)
        {
            return named.Count > 1;
        }

        var level = Classes.MembersOf(type).First(member => member.Handle == computed).Owner;
        var below = type.Extent.SelectMany(Classes.MembersOf)
            .Where(member =>
                member.Handle.Name == computed.Name && member.Owner != level && level!.IsAssignableFrom(member.Owner));
        bool hidesWhatIsMeant = level != access.Member.DeclaringType && named.Exists(handle => handle.Kind == HandleKind.Shadow);
        return hidesWhatIsMeant || below.Any();
    }

    private Detour? DetourOfObjects(MemberPath holder, MemberSchema member, Dispatch dispatch, MemberExpression access)
    {
        var type = (ClassSchema)holder.Holder!;
        bool isCastLost = holder.IsNarrowed && !member.DeclaringType.IsA(type);
        if (!isCastLost && Array.TrueForAll(type.Extent, each => each.IsAbstract || IsStoredIn(each)))
        {
            return null;
        }

        List<ClassSchema> computed = [.. type.Extent.Where(each => !each.IsAbstract && Fits(each) && !IsStoredIn(each))];
        if (computed.Count > 0 && member.Type.IsLazyCollection)
        {
            throw Untranslatable(access, $"{computed[0]} has a getter of its own for this lazy collection");
        }

        return new Detour(holder.Members.Length, type.Extent.Where(IsStoredIn).Select(each => each.Id).ToHashSet())
        {
            Computed = translator.Program.Compute(access, dispatch.Handle.Codec, computed),
        };

        bool Fits(ClassSchema each) => access.Expression!.Type.IsAssignableFrom(Classes.Of(each).Mapping.Type);

        bool IsStoredIn(ClassSchema each) => Fits(each) && dispatch.IsStoredIn(each, Classes);
    }

    private Detour DetourOfEmbedded(BoundValue holder, Dispatch dispatch, MemberExpression access) =>
        new(holder.Value.AsPath().Members.Length, new HashSet<int>())
        {
            Computed = translator.Program.Compute(access, dispatch.Handle.Codec, holder.Bare!),
        };
}
