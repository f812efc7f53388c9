using System.Collections.Concurrent;

namespace Glo.Model;

/// <summary>Carries the members of a record from the layout of one schema into that of another, later or earlier.</summary>
internal sealed class RecordConverter(SchemaHistory history)
{
    private readonly ConcurrentDictionary<(TypeSchema From, TypeSchema To), Plan> _plans = [];

    /// <summary>New members that start with the value of an earlier member of another type, wherever it fits.</summary>
    public IReadOnlyDictionary<MemberSchema, MemberSchema>? Predecessors { get; init; }

    public ReadOnlyMemory<byte> Convert(ReadOnlyMemory<byte> members, TypeSchema from, TypeSchema to)
    {
        if (PlanFor(from, to).IsIdentical)
        {
            return members;
        }

        var reader = new ByteReader(members.Span);
        var writer = new ByteWriter(members.Length + 32);
        ConvertMembers(ref reader, from, to, writer, depth: 0);
        return writer.From(0);
    }

    /// <summary>
    /// Merges an older program's members into a record of the latest schema, keeping the members that it lacks.
    /// </summary>
    /// <exception cref="SchemaMismatchException">The program changed an embedded value that has such members.</exception>
    public ReadOnlyMemory<byte> Merge(
        ReadOnlyMemory<byte> members, TypeSchema known, ReadOnlyMemory<byte> stored, TypeSchema latest)
    {
        var seen = Convert(stored, latest, known).Span;
        var sources = PlanFor(known, latest).Sources;
        var writer = new ByteWriter(stored.Length + 32);
        foreach (var member in latest.Members)
        {
            if (sources[member.Position] is not { } source
                || Values.Slice(members.Span, source).SequenceEqual(Values.Slice(seen, source)))
            {
                writer.WriteRaw(Values.Slice(stored.Span, member));
                continue;
            }

            if (HasMore(member.Type, source.Type, []))
            {
                throw new SchemaMismatchException(
                    $"{source} is read-only for this program: a newer one has added members to its embedded values, which a "
                    + "change would drop. Update the program.");
            }

            var value = Values.At(members.Span, source);
            ConvertValue(ref value, source.Type, member, writer);
        }

        return writer.From(0);
    }

    public void ConvertValue(ref ByteReader reader, StoredType from, MemberSchema to, ByteWriter writer, int depth = 0)
    {
        try
        {
            ConvertValue(ref reader, from, to.Type, writer, depth);
        }
        catch (OverflowException)
        {
            throw new SchemaMismatchException(
                $"A newer program has made {to} a {from}, and stored a value that does not fit this program's {to.Type}. "
                + "Update the program.");
        }
    }

    private static bool NarrowsReference(StoredType from, StoredType to) =>
        from.Kind is TypeKind.Ref or TypeKind.Lazy && to.Named!.SelfAndBases.Skip(1).Any(type => type.Id == from.Named!.Id);

    private Plan PlanFor(TypeSchema from, TypeSchema to) => _plans.GetOrAdd(
        (from, to),
        static (types, converter) =>
            new Plan(converter.SourcesOf(types.From, types.To), converter.IsIdentical(types.From, types.To, [])),
        this);

    private MemberSchema?[] SourcesOf(TypeSchema from, TypeSchema to) =>
        Array.ConvertAll(to.Members, member => history.Counterpart(member, from));

    private bool IsIdentical(TypeSchema from, TypeSchema to, HashSet<TypeSchema> seen) => from == to || !seen.Add(from)
        || (SourcesOf(from, to).SequenceEqual(from.Members)
            && from.Members.Zip(to.Members).All(pair => IsIdentical(pair.First.Type, pair.Second.Type, seen)));

    private bool IsIdentical(StoredType from, StoredType to, HashSet<TypeSchema> seen) => from.Kind == to.Kind
        && !NarrowsReference(from, to)
        && (from.Kind == TypeKind.Embedded ? IsIdentical(from.Named!, to.Named!, seen)
            : from.Parts.Zip(to.Parts).All(pair => IsIdentical(pair.First, pair.Second, seen)));

    /// <summary>Whether a type holds embedded members that an earlier form of it lacks.</summary>
    private bool HasMore(StoredType latest, StoredType known, HashSet<TypeSchema> seen) =>
        (latest.NonNullable, known.NonNullable) switch
        {
            ({ Kind: TypeKind.Embedded, Named: { } type }, var other) => seen.Add(type)
                && type.Members.Any(
                    member => history.Counterpart(member, other.Named!) is not { } same || HasMore(member.Type, same.Type, seen)),
            var (first, second) => first.Parts.Zip(second.Parts).Any(pair => HasMore(pair.First, pair.Second, seen)),
        };

    private void ConvertMembers(ref ByteReader reader, TypeSchema from, TypeSchema to, ByteWriter writer, int depth)
    {
        int[] starts = new int[from.Members.Length];
        var all = reader.Rest;
        foreach (var member in from.Members)
        {
            starts[member.Position] = all.Length - reader.Remaining;
            Values.Skip(ref reader, member.Type, depth);
        }

        var sources = PlanFor(from, to).Sources;
        foreach (var member in to.Members)
        {
            if (sources[member.Position] is { } source)
            {
                var value = new ByteReader(all[starts[source.Position]..]);
                ConvertValue(ref value, source.Type, member, writer, depth);
            }
            else
            {
                byte[]? retyped = Predecessors?.GetValueOrDefault(member) is { } earlier && from.Members.Contains(earlier)
                    ? Retyping.TryConvert(all[starts[earlier.Position]..], earlier.Type, member.Type)
                    : null;
                writer.WriteRaw(retyped ?? history.DefaultOf(member, to, this));
            }
        }
    }

    private void ConvertValue(ref ByteReader reader, StoredType from, StoredType to, ByteWriter writer, int depth)
    {
        int start = reader.Position;
        if (to.Kind == TypeKind.Nullable && from.Kind != TypeKind.Nullable)
        {
            writer.WriteByte(1);
            ConvertValue(ref reader, from, to.Element!, writer, depth);
        }
        else if (from.Kind == TypeKind.Nullable && to.Kind != TypeKind.Nullable)
        {
            var element = reader.ReadFlag() ? from.Element! : throw new OverflowException();
            ConvertValue(ref reader, element, to, writer, depth);
        }
        else if (from.IsNumber && from.Kind != to.Kind)
        {
            Numbers.Convert(ref reader, from, to, writer);
        }
        else if (Values.IsContainer(from))
        {
            ConvertContainer(ref reader, from, to, writer, depth);
        }
        else if (NarrowsReference(from, to))
        {
            var target = reader.ReadReference();
            if (!target.IsEmpty && !((ClassSchema)to.Named!).Derived.Any(type => type.Id == target.ClassId))
            {
                throw new OverflowException();
            }

            writer.WriteReference(target);
        }
        else
        {
            Values.Skip(ref reader, from, depth);
            writer.WriteRaw(reader.Since(start));
        }
    }

    private void ConvertContainer(ref ByteReader reader, StoredType from, StoredType to, ByteWriter writer, int depth)
    {
        int start = reader.Position;
        var header = Values.Open(ref reader, from, depth);
        if (to.Kind == TypeKind.Set && header.Kind is CollectionKind.List or CollectionKind.Array or CollectionKind.Cursor)
        {
            // An older program's set has become a list. If that holds an element twice, filling the set reports it.
            new CollectionHeader(CollectionKind.Hashed, header.Count).Write(writer);
        }
        else
        {
            writer.WriteRaw(reader.Since(start));
        }

        for (int i = 0; i < header.Count; i++)
        {
            if (from.Kind == TypeKind.Embedded)
            {
                ConvertMembers(ref reader, from.Named!, to.Named!, writer, depth + 1);
                continue;
            }

            for (int part = 0; part < from.Parts.Length; part++)
            {
                ConvertValue(ref reader, from.Parts[part], to.Parts[part], writer, depth);
            }
        }
    }

    /// <summary>For each member of the target, where its value comes from.</summary>
    private sealed record Plan(MemberSchema?[] Sources, bool IsIdentical);
}
