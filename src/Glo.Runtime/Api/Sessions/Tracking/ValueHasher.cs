using System.Runtime.CompilerServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>Hashes one member's value apart from its owner. Only an edit changes the hash, not a store or a lazy load.</summary>
internal sealed class ValueHasher : IReferenceSink
{
    /// <summary>Lazy targets that had no id when they were first hashed.</summary>
    private readonly ConditionalWeakTable<object, object?> _onceNew = [];

    private RecordWriter Writer => field ??= new RecordWriter(this);

    /// <param name="value">The value.</param>
    /// <param name="parts">Receives the objects through which the value can be edited.</param>
    public ulong Of(MemberValue value, List<object>? parts = null)
    {
        Writer.Bytes.Clear();
        Writer.Parts = parts;
        try
        {
            return Fingerprint.Of(Writer.WriteBoxed(value.Codec, value.Value!).Span);
        }
        catch (Exception)
        {
            // It was stored once, so an edit has made it unstorable.
            return 0;
        }
        finally
        {
            Writer.Parts = null;
        }
    }

    ObjId IReferenceSink.Identify(object target, bool isLazy)
    {
        var id = ((IPersistent)target).State.Id;
        if (isLazy && id.IsEmpty)
        {
            _onceNew.TryAdd(target, null);
        }

        return isLazy && !_onceNew.TryGetValue(target, out _)
            ? id
            : new ObjId(ObjId.MaxClassId, RuntimeHelpers.GetHashCode(target));
    }

    ObjId IReferenceSink.IdentifyUnloaded(LazyLink link) => link.Id;

    long IReferenceSink.IdentifyCollection(LazyEntries? entries)
    {
        if (entries is not null)
        {
            Writer.Parts?.Add(entries);
        }

        return entries?.Edits ?? 0;
    }

    long IReferenceSink.IdentifyBlob(Blob blob)
    {
        Writer.Parts?.Add(blob);
        return blob.Edits;
    }

    void IReferenceSink.NoteHashed(HashedEntries entries)
    {
    }
}
