using System.IO.Hashing;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Sends a small commit with its preconditions as one call of glo_try_commit.</summary>
internal sealed class OptimisticCommits(ReadContext context, CommitWriter writer, Lease lease, Upgrades upgrades, string space)
    : IOptimisticCommits
{
    /// <summary>Each takes an advisory lock, of which PostgreSQL has room for 64 a transaction.</summary>
    private const int MaxGuards = 40;

    private const int MaxPreconditions = 128, MaxRows = 400, MaxBytes = 128 * 1024;

    private const string TryCommit =
        "select glo_try_commit($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19)";

    private const string WakeWatchers = "select glo_after_commit()";

    /// <summary>Keeps the advisory locks of several Glo databases apart. All processes must agree on it.</summary>
    private readonly long _salt = (long)XxHash3.HashToUInt64(System.Text.Encoding.UTF8.GetBytes(space));

    /// <summary>Whether any process was watching at the time of the last commit.</summary>
    private volatile bool _isWatched;

    /// <summary>A session that holds locks commits the long way, which fails if those locks were lost.</summary>
    public bool Suits(ILocker locker) => upgrades.HasAdditions && lease.MayWrite && locker is PostgresLocker { HeldUnder: 0 };

    public Row Recall(TableId table, ReadOnlySpan<byte> key) => context.Recent.Find(table, key);

    public async ValueTask<long?> TryCommitAsync(ChangeSet changes, Preconditions preconditions, Call call)
    {
        var id = CommitWriter.IdOf(changes);
        if (ArgumentsOf(changes, preconditions, id) is not { } arguments)
        {
            return null;
        }

        var locker = (PostgresLocker)changes.Locker!;
        locker.ThrowIfClosed();
        locker.MayHaveFollowers = false;
        using var connection = await context.Pool.OpenAsync(call).ConfigureAwait(false);
        bool isRefused = false, isWatched = false;
        var commit = connection.Reuse(TryCommit, arguments);
        commit.OnRow = row => (isRefused, isWatched) = row.IsDBNull(0) ? (true, false) : (false, row.GetBoolean(0));

        // A statement alone is a transaction. Watchers are woken after it, because transactions that notify commit in turn.
        bool wakesWatchers = _isWatched;
        Statement[] batch = wakesWatchers ? [Statement.Begin(), commit, Statement.Commit(), new(WakeWatchers)] : [commit];
        await CommitBatch.RunAsync(context.Pool, connection, id, batch, call).ConfigureAwait(false);
        if (isRefused)
        {
            return null;
        }

        _isWatched = isWatched;
        if (isWatched && !wakesWatchers)
        {
            try
            {
                await context.Pool.RunAsync(connection, call.Uncancellable, new Statement(WakeWatchers)).ConfigureAwait(false);
            }
            catch (GloException)
            {
                // The commit has happened, and watchers also poll.
            }
        }

        return writer.NoteCommitted(changes, id);
    }

    private static bool IsShort(KeyRange range) =>
        range.From.Length < StoredKey.HeadLength && range.To.Length is > 0 and <= StoredKey.HeadLength;

    private static bool IsSmall(ChangeSet changes, Preconditions preconditions) =>
        changes.Tables.Sum(table => table.Added.Count + table.Removed.Count) <= MaxRows
        && changes.Bytes + preconditions.Rows.Sum(row => (long)(row.Value?.Length ?? 0)) <= MaxBytes
        && preconditions.Rows.Count <= MaxPreconditions && preconditions.Rows.TrueForAll(row => IsShort(row.Range))
        && changes.Tables.All(table => ChangeLog.IsLogged(table.Table));

    /// <summary>The old rows with what replaces them, and the new ones. Null if a key is long.</summary>
    private static object[]? RowsOf(ChangeSet changes)
    {
        RowColumns old = new(), fresh = new();
        foreach (var table in changes.Tables)
        {
            foreach (var (row, isRemoval) in table.InKeyOrder())
            {
                if (!RowQueries.IsShort(row.Key))
                {
                    return null;
                }

                var columns = isRemoval || table.Removed.Reader.Contains(row.Key) ? old : fresh;
                columns.Add(table.Table, row.Key.ToArray(), isRemoval ? null : row.Value.ToArray());
            }
        }

        return [.. old.ToArrays(), .. fresh.ToArrays()];
    }

    /// <summary>Null if the commit is too large for glo_try_commit.</summary>
    private object[]? ArgumentsOf(ChangeSet changes, Preconditions preconditions, Guid id)
    {
        // None of these commits deletes, so those that only refer to one object need not keep each other out.
        List<LockRequest> locks =
            [.. preconditions.Locks.OrderByDescending(request => request.Mode).DistinctBy(request => request.Id)];
        long[] objects = Columns.Of(locks.Select(request => request.Id));
        long[] hashes = [.. preconditions.Keys.Select(hash => (long)hash)];
        var written = locks.Where(request => request.Mode != LockMode.ReadVsDelete).Select(request => (long)request.Id.Bits);
        long[] guards = [.. written.Concat(hashes).Select(guard => guard ^ _salt)];
        if (guards.Length > MaxGuards || !IsSmall(changes, preconditions) || RowsOf(changes) is not { } rows)
        {
            return null;
        }

        int stripes = Columns.StripesOf(objects.Concat(hashes));
        return
        [
            changes.Epoch!.Value, lease.Id, id, Enumerable.Range(0, 16).Where(stripe => (stripes & (1 << stripe)) != 0).ToArray(),
            guards, objects, locks.Select(request => Columns.RivalsOf(request.Mode)).ToArray(), hashes,
            preconditions.Rows.Select(row => row.Table.Value).ToArray(),
            preconditions.Rows.Select(row => row.Range.From.ToArray()).ToArray(),
            preconditions.Rows.Select(row => row.Range.To.ToArray()).ToArray(),
            preconditions.Rows.Select(row => row.Value).ToArray(),
            .. rows, ChangeLog.AddedKeysOf(changes)!,
        ];
    }

    private sealed class RowColumns
    {
        private readonly List<int> _tables = [];
        private readonly List<byte[]> _keys = [];
        private readonly List<byte[]?> _values = [];

        public void Add(TableId table, byte[] key, byte[]? value)
        {
            _tables.Add(table.Value);
            _keys.Add(key);
            _values.Add(value);
        }

        public object[] ToArrays() => [_tables.ToArray(), _keys.ToArray(), _values.ToArray()];
    }
}
