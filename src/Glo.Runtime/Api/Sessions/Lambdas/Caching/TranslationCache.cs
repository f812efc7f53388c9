using System.Collections.Concurrent;
using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>What is to be made of some expression trees. The function must be static, as it is part of the cache's key.</summary>
internal readonly record struct Goal<T>(Func<Translator, Expression[], T> Translate, ClassSchema Root, object? Option = null);

/// <summary>A translation, and what its placeholders stand for now.</summary>
internal readonly record struct Bound<T>(T Template, Binder Binder);

/// <summary>Expression trees of the program, as a known shape and the constants in it.</summary>
internal sealed class Prepared<T>(Shape<T> shape, object?[] constants)
{
    public object?[] Constants => constants;

    /// <summary>Reads the captured variables, and translates only if they call for something that is not known yet.</summary>
    public Bound<T> Bind(StoredObjects objects) => shape.Bind(constants, objects);
}

/// <summary>The translations of all lambdas and queries that a database's sessions have used, by their shape.</summary>
internal sealed class TranslationCache
{
    /// <summary>A program that builds ever new shapes starts over at this many.</summary>
    private const int MaxShapes = 2048;

    private readonly ConcurrentDictionary<ShapeToken[], object> _shapes = new(TokenComparer.Instance);
    private int _added, _translations;

    /// <summary>How often any lambda has been translated.</summary>
    public int Translations => _translations;

    /// <summary>Translates a new shape at once, so that an error shows where the lambda is written.</summary>
    public Prepared<T> Prepare<T>(Goal<T> goal, ReadOnlySpan<Expression> trees, SessionReads reads)
    {
        var reader = ShapeReader.Start();
        reader.Add(goal.Root.Id, goal.Translate);
        reader.Add(trees.Length, goal.Option);
        foreach (var tree in trees)
        {
            reader.Visit(tree);
        }

        object?[] constants = reader.TakeConstants();
        if (_shapes.GetAlternateLookup<ReadOnlySpan<ShapeToken>>().TryGetValue(reader.Tokens, out object? known))
        {
            return new Prepared<T>((Shape<T>)known, constants);
        }

        ShapeToken[] key = [.. reader.Tokens];
        var (copies, slots) = ShapeReader.WithSlots(trees);
        var shape = new Shape<T>(goal, copies, slots);
        shape.Bind(constants, new StoredObjects(reads));
        if (Interlocked.Increment(ref _added) % MaxShapes == 0)
        {
            _shapes.Clear();
        }

        _shapes[key] = shape;
        return new Prepared<T>(shape, constants);
    }

    public void NoteTranslation() => Interlocked.Increment(ref _translations);

    private sealed class TokenComparer
        : IEqualityComparer<ShapeToken[]>, IAlternateEqualityComparer<ReadOnlySpan<ShapeToken>, ShapeToken[]>
    {
        public static TokenComparer Instance { get; } = new();

        public bool Equals(ShapeToken[]? x, ShapeToken[]? y) => Equals(x.AsSpan(), y!);

        public bool Equals(ReadOnlySpan<ShapeToken> alternate, ShapeToken[] other)
        {
            bool areEqual = alternate.Length == other.Length;
            for (int i = 0; areEqual && i < other.Length; i++)
            {
                areEqual = alternate[i].Number == other[i].Number && Equals(alternate[i].Subject, other[i].Subject);
            }

            return areEqual;
        }

        public int GetHashCode(ShapeToken[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<ShapeToken> alternate)
        {
            int hash = 0;
            foreach (var (number, subject) in alternate)
            {
                hash = (hash * 31) + number + (subject is null or Delegate ? 0 : subject.GetHashCode());
            }

            return hash;
        }

        public ShapeToken[] Create(ReadOnlySpan<ShapeToken> alternate) => [.. alternate];
    }
}

/// <summary>The translations of one shape. There are several if captured values decide, as in <c>name == null || …</c>.</summary>
internal sealed class Shape<T>(Goal<T> goal, Expression[] trees, ParameterExpression[] slots)
{
    private const int MaxVariants = 64;

    private volatile Variant[] _variants = [];

    public Bound<T> Bind(object?[] constants, StoredObjects objects)
    {
        foreach (var variant in _variants)
        {
            if (Capture.Replay(variant.Captures, constants, objects) is { } values)
            {
                return new Bound<T>(variant.Template, new Binder(values));
            }
        }

        objects.Database.Translations.NoteTranslation();
        var captured = new CapturedValues(slots, constants, objects);
        var translator = new Translator(captured, objects, goal.Root, goal.Option);
        var template = goal.Translate(translator, trees);
        if (captured.IsRepeatable && !translator.Program.HasRun)
        {
            _variants = [new Variant(template, [.. captured.Captures]), .. _variants.Take(MaxVariants - 1)];
        }

        return new Bound<T>(template, new Binder([.. captured.Values]));
    }

    private sealed record Variant(T Template, Capture[] Captures);
}
