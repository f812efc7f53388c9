using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Turns a condition into a test of the current record of a <see cref="PathReader"/>. Values are compared by the keys that an
/// index would have for them, so a filter and an index cannot disagree.
/// </summary>
internal sealed class ConditionCompiler(PathReader paths)
{
    private readonly ByteWriter _left = new(), _right = new();

    /// <summary>Whether the element that is being tested is in a set that ignores case.</summary>
    private bool _isInFoldingSet;

    public Func<bool> Compile(Condition condition) => condition switch
    {
        Junction junction => Compile(junction),
        Negation negation => Negate(Compile(negation.Inner)),
        Comparison comparison => Compile(comparison),
        TextMatch match => () => match.Pattern.IsMatch(ReadText(match.Text)),
        Membership membership => Compile(membership),
        ClassTest test => () => paths.Related.Schema.FindClass(paths.ReadId(test.Reference).ClassId)?.IsA(test.Class) == true,
        _ => Compile((AnyElement)condition),
    };

    private static Func<bool> Negate(Func<bool> test) => () => !test();

    private static bool Holds(Comparison comparison, ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        // Of all keys only those of null and NaN are a single byte this low.
        if (!comparison.IsTotal && (left is [<= 1] || right is [<= 1]))
        {
            bool areBothNull = left is [ValueKeys.Null] && right is [ValueKeys.Null];
            return comparison.Relation == (areBothNull ? Relation.Equal : Relation.NotEqual);
        }

        int order = left.SequenceCompareTo(right);
        return comparison.Relation switch
        {
            Relation.Equal => order == 0,
            Relation.NotEqual => order != 0,
            Relation.Less => order < 0,
            Relation.AtMost => order <= 0,
            Relation.Greater => order > 0,
            _ => order >= 0,
        };
    }

    private Func<bool> Compile(Junction junction)
    {
        Func<bool>[] parts = [.. junction.Parts.Select(Compile)];
        return () =>
        {
            foreach (var part in parts)
            {
                if (part() != junction.IsAnd)
                {
                    return !junction.IsAnd;
                }
            }

            return junction.IsAnd;
        };
    }

    private Func<bool> Compile(Comparison comparison)
    {
        if (comparison.UsesSetComparer)
        {
            var ordinal = Compile(comparison with { UsesSetComparer = false });
            var folding = Compile(comparison with { UsesSetComparer = false, IgnoresCase = true });
            return () => _isInFoldingSet ? folding() : ordinal();
        }

        bool ignoreCase = comparison.IgnoresCase;
        if (comparison.Right is MemberPath right)
        {
            return () => Holds(comparison, KeyOf(comparison.Left, ignoreCase, _left), KeyOf(right, ignoreCase, _right));
        }

        byte[] constant = ((Literal)comparison.Right).ToKey(ignoreCase);
        return () => Holds(comparison, KeyOf(comparison.Left, ignoreCase, _left), constant);
    }

    private Func<bool> Compile(Membership membership)
    {
        var keys = membership.Candidates.Select(candidate => candidate.ToKey(membership.IgnoresCase))
            .ToHashSet(KeyComparer.Instance)
            .GetAlternateLookup<ReadOnlySpan<byte>>();
        return () => keys.Contains(KeyOf(membership.Value, membership.IgnoresCase, _left));
    }

    private Func<bool> Compile(AnyElement any)
    {
        var inner = Compile(any.Inner);
        return () =>
        {
            var (type, bytes) = paths.Locate(any.Collection);
            var reader = new ByteReader(bytes.Span);
            var header = type is null ? default : Values.Open(ref reader, type, depth: 0);
            for (int left = header.Count; left > 0; left--)
            {
                _isInFoldingSet = header.Kind == CollectionKind.HashedIgnoreCase;
                paths.SetElement(any.Scope, new Located(type!.Element, bytes[reader.Position..]));
                if (inner())
                {
                    return true;
                }

                Values.Skip(ref reader, type.Element!, depth: 0);
            }

            return false;
        };
    }

    private ReadOnlySpan<byte> KeyOf(MemberPath path, bool ignoreCase, ByteWriter buffer)
    {
        buffer.Truncate(0);
        paths.WriteKey(path, ignoreCase, buffer);
        return buffer.Written;
    }

    private string? ReadText(MemberPath path)
    {
        var value = paths.Locate(path);
        var reader = value.Reader;
        return value.Type is null ? null : reader.ReadText();
    }
}
