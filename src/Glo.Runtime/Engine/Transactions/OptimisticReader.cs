using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// The committed tables, as an optimistic attempt reads them: stored objects are assumed to be as this process last saw them, and
/// all other rows absent. Each assumption becomes a precondition of the commit. Between attempts, reads pass through.
/// </summary>
internal sealed class OptimisticReader(ITableReader tables, IOptimisticCommits commits) : ITableReader
{
    private const int MaxWrites = 32;

    /// <summary>Null between attempts.</summary>
    public Preconditions? Preconditions { get; private set; }

    /// <summary>Whether the attempt has started its commit. An error after that is final, and causes no retry.</summary>
    public bool HasReachedCommit { get; private set; }

    /// <summary>Whether lookups are answered from the cache of recent rows, instead of being assumed absent.</summary>
    public bool RecallsRows { get; set; }

    public long Commit => tables.Commit;

    public bool IsRemote => tables.IsRemote;

    /// <summary>Whether an attempt is likely to succeed. It is not with blobs, or with edits of a stored collection.</summary>
    public bool Suits(WriteBatch batch, ILocker locker) =>
        batch is { Writes.Count: > 0 and <= MaxWrites, Blobs.Count: 0, Unchanged.Count: <= MaxWrites }
        && !batch.Writes.Exists(write => write.Expected.IsStored && write.Edits is not null)
        && commits.Suits(locker);

    public void Begin()
    {
        Preconditions = new Preconditions();
        HasReachedCommit = RecallsRows = false;
    }

    public void End() => Preconditions = null;

    /// <exception cref="PreconditionFailedException">Nothing was changed, and the store must be repeated with locks.</exception>
    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        HasReachedCommit = true;
        long? commit = await commits.TryCommitAsync(changes, Preconditions!, call).ConfigureAwait(false);
        return commit ?? throw new PreconditionFailedException();
    }

    public void AssumeObject(ClassSchema type, ObjId id, bool exists) =>
        Assume(type.Table, IdKeys.CounterKey(id.Counter), exists ? [] : null);

    public void Expect(long? epoch) => tables.Expect(epoch);

    public void ExpectLastRead() => tables.ExpectLastRead();

    public void Pin() => tables.Pin();

    public void Release() => tables.Release();

    public void Dispose() => tables.Dispose();

    public ValueTask ReadAheadAsync(Probes prefixes, Call call) =>
        Preconditions is null ? tables.ReadAheadAsync(prefixes, call) : default;

    public ValueTask FindAsync(Probes probes, Call call)
    {
        if (Preconditions is null)
        {
            return tables.FindAsync(probes, call);
        }

        if (RecallsRows)
        {
            return RecallAsync(probes, call);
        }

        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = default;
            Assume(probes.TableOf(i), probes.KeyOf(i), value: null);
        }

        return default;
    }

    public ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        Preconditions?.Rows.Add(new RowPrecondition(table, range, null));
        return Preconditions is null ? tables.ScanAsync(table, range, window, into, call) : default;
    }

    public ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue)
    {
        Preconditions?.Rows.Add(new RowPrecondition(table, range, null));
        return Preconditions is null ? tables.CountAsync(table, range, call, enough) : new(0);
    }

    private void Assume(TableId table, ReadOnlySpan<byte> key, byte[]? value) =>
        Preconditions!.Rows.Add(new RowPrecondition(table, KeyRange.StartingWith(key), value));

    /// <summary>Answers from the cache, or from the tables if any row is not cached.</summary>
    private async ValueTask RecallAsync(Probes probes, Call call)
    {
        bool hasAll = true;
        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = commits.Recall(probes.TableOf(i), probes.KeyOf(i));
            hasAll &= probes[i].Exists;
        }

        if (!hasAll)
        {
            await tables.FindAsync(probes, call).ConfigureAwait(false);
        }

        for (int i = 0; i < probes.Count; i++)
        {
            var row = probes[i];
            Assume(probes.TableOf(i), row.Exists ? row.Key : probes.KeyOf(i), row.Exists ? row.Value.ToArray() : null);
        }
    }
}

/// <summary>Ends an optimistic attempt. The connection that began the attempt always catches it.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "No caller of Glo ever sees it.")]
internal sealed class PreconditionFailedException() : Exception("A precondition of an optimistic store does not hold.");
