using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class ReferenceCodec<T> : ValueCodec<T?>
    where T : class
{
    public override void Write(RecordWriter writer, T? value) =>
        writer.Bytes.WriteReference(value is null ? default : writer.References.Identify(value, isLazy: false));

    public override T? Read(ref RecordReader reader)
    {
        var id = reader.Bytes.ReadReference();
        if (id.IsEmpty)
        {
            return null;
        }

        reader.ReferenceCount++;
        return reader.References.Resolve(id) as T
            ?? throw new CorruptDataException($"{reader.Owner} refers to {id}, which is no {typeof(T).Name}");
    }
}

internal sealed class OnDemandCodec<T> : ValueCodec<OnDemand<T>>
    where T : class
{
    public override void Write(RecordWriter writer, OnDemand<T> value) => writer.Bytes.WriteReference(value.Content switch
    {
        null => default,
        LazyLink { Target: { } target } => writer.References.Identify(target, isLazy: true),
        LazyLink link => writer.References.IdentifyUnloaded(link),
        var target => writer.References.Identify(target, isLazy: true),
    });

    public override OnDemand<T> Read(ref RecordReader reader)
    {
        var id = reader.Bytes.ReadReference();
        return id.IsEmpty ? default : new OnDemand<T> { Content = reader.References.ResolveLazy(id) };
    }
}

/// <summary>The record holds only the collection's stamp, or 0 for null.</summary>
internal sealed class LazyCollectionCodec<TCollection>(
    Func<LazyEntries, TCollection> wrap, Func<TCollection, LazyEntries> unwrap) : ValueCodec<TCollection?>
    where TCollection : class
{
    public override void Write(RecordWriter writer, TCollection? value) =>
        writer.Bytes.WriteUnsigned((ulong)writer.References.IdentifyCollection(value is null ? null : unwrap(value)));

    public override TCollection? Read(ref RecordReader reader)
    {
        var member = new LazyMember(reader.Owner, reader.LazyCollectionCount++, (long)reader.Bytes.ReadUnsigned());
        return member.Stamp != 0 ? wrap(reader.References.ResolveCollection(member)) : null;
    }
}
