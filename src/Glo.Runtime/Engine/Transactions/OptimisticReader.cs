using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// The committed tables, for a store that may guess. During an attempt the stored objects are as this process last saw them, and
/// nothing else is there. Each guess becomes a premise that the commit checks. Between attempts it only passes reads on.
/// </summary>
internal sealed class OptimisticReader(ITableReader tables, IOptimisticCommits commits) : ITableReader
{
    private const int MaxWrites = 32;

    /// <summary>Null between attempts.</summary>
    public Preconditions? Preconditions { get; private set; }

    /// <summary>Whether the attempt has come as far as its commit, whose errors are then the store's.</summary>
    public bool HasReachedCommit { get; private set; }

    /// <summary>Whether the rows that are asked for are likely to exist.</summary>
    public bool RecallsRows { get; set; }

    public long Commit => tables.Commit;

    public bool IsRemote => tables.IsRemote;

    /// <summary>Whether the guesses are likely to be right. They would not be about blobs, or a stored collection.</summary>
    public bool Suits(WriteBatch batch, ILocker locker) => batch is { Writes.Count: > 0 and <= MaxWrites, Blobs.Count: 0 }
        && batch.Unchanged.Count <= MaxWrites && !batch.Writes.Exists(write => write.Expected.IsStored && write.Edits is not null)
        && commits.Suits(locker);

    public void Begin() => (Preconditions, HasReachedCommit, RecallsRows) = (new Preconditions(), false, false);

    public void End() => Preconditions = null;

    /// <exception cref="PreconditionFailedException">Nothing was changed, and the store has to be made the sure way.</exception>
    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        HasReachedCommit = true;
        return await commits.TryCommitAsync(changes, Preconditions!, call).ConfigureAwait(false) ?? throw new PreconditionFailedException();
    }

    public void AssumeObject(ClassSchema type, ObjId id, bool exists) => Assume(type.Table, KeyOf(id), exists ? [] : null);

    public static byte[] KeyOf(ObjId id)
    {
        var key = new ByteWriter(16);
        key.WriteCounterKey(id.Counter);
        return key.Written.ToArray();
    }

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

        AssumeAbsent(probes);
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

    private void AssumeAbsent(Probes probes)
    {
        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = default;
            Assume(probes.TableOf(i), probes.KeyOf(i), value: null);
        }
    }

    private void Assume(TableId table, ReadOnlySpan<byte> key, byte[]? value) =>
        Preconditions!.Rows.Add(new RowPrecondition(table, KeyRange.StartingWith(key), value));

    /// <summary>If it does not remember all the rows, it reads them.</summary>
    private async ValueTask RecallAsync(Probes probes, Call call)
    {
        bool knowsAll = true;
        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = commits.Recall(probes.TableOf(i), probes.KeyOf(i));
            knowsAll &= probes[i].Exists;
        }

        if (!knowsAll)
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

/// <summary>Ends an optimistic attempt. It never leaves the connection that made that.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "No caller of Glo ever sees it.")]
internal sealed class PreconditionFailedException() : Exception("A premise of an optimistic store does not hold.");
