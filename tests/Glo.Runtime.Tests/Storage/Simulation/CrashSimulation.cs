using System.Collections.Immutable;
using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Simulation;

/// <summary>
/// Runs a seeded workload through several opens, each of which may end in a power cut, a kill or a failed flush. Before
/// every I/O step, and after every call, it opens what a power cut would leave and compares that with a model.
/// On a disk that fills up, any write may also be refused for lack of space, those of opening included.
/// </summary>
internal sealed class CrashSimulation(int seed, Func<bool>? skipsFlush = null, bool fillsUp = false)
{
    private const int Opens = 6;
    private const int CallsPerOpen = 8;

    private readonly Random _random = new(seed);
    private readonly GloKey? _key = seed % 2 == 0 ? GloKey.FromBytes(new byte[32]) : null;
    private MemoryFolder _disk = new();
    private Ending _ending;
    private bool _hasEnded;
    private bool _mayFailAWrite;
    private bool _isMigrated;
    private bool _hasOpened;
    private int _stepsToVerify;

    // How many of eight writes to the data file, and to the others, find no room.
    private (int Data, int Others) _refusals;

    // What has been acknowledged, and what there will be if the call under way takes place.
    private ImmutableSortedDictionary<int, Content> _acknowledged = ImmutableSortedDictionary<int, Content>.Empty;
    private ImmutableSortedDictionary<int, Content> _attempted = ImmutableSortedDictionary<int, Content>.Empty;

    // What a failed flush left in the cache is shown by the next open, but cannot be made durable while writes are refused.
    private ImmutableSortedDictionary<int, Content>? _beforeFailedFlush;

    private enum Ending
    {
        Close,
        PowerCut,
        Kill,
        FailedFlush,
    }

    public int CrashPoints { get; private set; }

    public int RefusedCalls { get; private set; }

    /// <summary>What the first crash that did harm lost or damaged. It is not thrown, as the store might catch it.</summary>
    public string? Harm { get; private set; }

    public CrashSimulation Run()
    {
        for (int open = 0; open < Opens && Harm is null; open++)
        {
            (_ending, _hasEnded, _isMigrated) = (_random.Pick(Enum.GetValues<Ending>()), false, open >= Opens / 2);
            (_disk.Before, _disk.SkipsFlush) = (Step, SkipsFlush);

            // Creating a database and migrating it need room.
            _refusals = open % (Opens / 2) == 0 || !_hasOpened ? default : PickRefusals();
            _hasOpened &= open != Opens / 2;
            RunUntilItEnds(_isMigrated ? Work<Diary.Second> : Work<Diary.First>);
            _disk = _ending == Ending.PowerCut ? _disk.AfterPowerCut(_random) : _disk;
        }

        return this;
    }

    private void RunUntilItEnds(Action<GloDatabase> work)
    {
        try
        {
            using var database = Open(_disk);
            _acknowledged = _attempted = Verify(database);
            _hasOpened = true;
            work(database);
        }
        catch (CorruptDataException exception)
        {
            Harm ??= exception.Message;
        }
        catch (GloException) when (_hasEnded)
        {
            _beforeFailedFlush ??= fillsUp && _ending == Ending.FailedFlush ? _acknowledged : null;
            Cut(damagesAHeader: false);
        }
    }

    private void Work<T>(GloDatabase database)
        where T : class, INote, new()
    {
        for (int call = 0; call < CallsPerOpen; call++)
        {
            Cut(damagesAHeader: !_hasEnded && !fillsUp);
            _refusals = fillsUp && _random.Next(3) == 0 ? PickRefusals() : _refusals;
            try
            {
                _mayFailAWrite = !fillsUp;
                Action act = _random.Next(16) switch
                {
                    0 => () => database.Compact(),
                    1 => () => database.Reindex(),
                    _ => () => Commit<T>(database),
                };
                act();
                (_acknowledged, _beforeFailedFlush) = (_attempted, null);
            }
            catch (GloException exception) when (fillsUp && !_hasEnded && IsRefusal(exception))
            {
                RefusedCalls++;
                _attempted = _acknowledged;
            }
            catch (GloException exception)
                when (!fillsUp && !_mayFailAWrite && !_hasEnded && exception is not CorruptDataException)
            {
                _attempted = exception is CommitOutcomeUnknownException ? _attempted : _acknowledged;
                Cut(damagesAHeader: false);
                return;
            }
            finally
            {
                _mayFailAWrite = false;
            }
        }
    }

    private void Commit<T>(GloDatabase database)
        where T : class, INote, new()
    {
        using var session = database.OpenSession();
        using var transaction = session.BeginTransaction();
        var notes = session.All<T>().AsEnumerable().ToDictionary(note => note.Key);
        var model = _acknowledged;
        foreach (int key in Enumerable.Range(0, _random.Pick([1, 1, 3, 12])).Select(_ => _random.Next(30)).Distinct())
        {
            var note = notes.GetValueOrDefault(key) ?? new T { Key = key };
            if (model.ContainsKey(key) && _random.Next(3) == 0)
            {
                session.Delete(note);
                model = model.Remove(key);
                continue;
            }

            byte[] body = new byte[_random.Next(8) == 0 ? _random.Next(20_000) : 0];
            _random.NextBytes(body);
            (note.Words, note.Body) = (_random.GetHexString(_random.Next(600)), body.Length == 0 ? null : new Blob(body));
            model = model.SetItem(key, Content.Of(note));
            session.Store(note);
        }

        _attempted = model;
        transaction.Commit();
    }

    private void Step(string operation, string file)
    {
        // A process that was killed does no more I/O. Failing all of it without effect comes to the same.
        if (_hasEnded && _ending != Ending.FailedFlush)
        {
            throw new UnauthorizedAccessException("The process has ended.");
        }

        Cut(damagesAHeader: false);
        if (!_hasEnded && _ending != Ending.Close && (operation == "flush" || _ending != Ending.FailedFlush)
            && _random.Next(operation == "flush" ? 16 : 60) == 0)
        {
            _hasEnded = true;
            throw _ending == Ending.FailedFlush
                ? new IOException("The flush failed.")
                : new UnauthorizedAccessException("The process has ended.");
        }

        if (_mayFailAWrite && operation == "write" && _random.Next(40) == 0)
        {
            _mayFailAWrite = false;
            throw new IOException("The write failed.");
        }

        if (fillsUp && operation == "write"
            && _random.Next(8) < (file == StoreFiles.DataName ? _refusals.Data : _refusals.Others))
        {
            throw new DiskFullException("No space left on device.");
        }
    }

    private (int, int) PickRefusals() => fillsUp ? (_random.Pick([0, 2, 4, 8]), _random.Pick([0, 0, 3, 8])) : default;

    private static bool IsRefusal(GloException exception) => exception is not CommitOutcomeUnknownException
        && exception.InnerException is DiskFullException
        && !exception.Message.Contains("no more commits", StringComparison.Ordinal);

    private bool SkipsFlush()
    {
        bool skips = skipsFlush?.Invoke() == true;
        _stepsToVerify = skips ? 6 : _stepsToVerify;
        return skips;
    }

    private void Cut(bool damagesAHeader)
    {
        // When flushes are left out, only the steps that follow one are of interest.
        if (Harm is not null || (skipsFlush is not null && _stepsToVerify-- <= 0))
        {
            return;
        }

        CrashPoints++;
        var crashed = _disk.AfterPowerCut(_random);
        try
        {
            if (damagesAHeader)
            {
                crashed[StoreFiles.DataName].FlipBit(_random.Next(2 * 4096));
            }

            using var database = Open(crashed);
            Verify(database);
            Backend.Check(database);
        }
        catch (Exception exception)
        {
            Harm ??= $"Seed {seed}, crash point {CrashPoints}: {exception}";
        }
    }

    private GloDatabase Open(MemoryFolder disk) => _isMigrated
        ? GloDatabase.Open(disk, DiaryTwoObjCreator.Instance, StoreDriver.Deterministic,
            new GloOptions { Key = _key, Migrations = { Diary.Migration } })
        : GloDatabase.Open(disk, DiaryOneObjCreator.Instance, StoreDriver.Deterministic, new GloOptions { Key = _key });

    private ImmutableSortedDictionary<int, Content> Verify(GloDatabase database)
    {
        using var session = database.OpenSession();
        IEnumerable<INote> notes = _isMigrated ? session.All<Diary.Second>() : session.All<Diary.First>();
        var found = notes.ToImmutableSortedDictionary(note => note.Key, Content.Of);
        return found.SequenceEqual(_acknowledged) || found.SequenceEqual(_attempted)
            || _beforeFailedFlush?.SequenceEqual(found) == true
            ? found
            : throw new CorruptDataException("a commit is lost, partial or unasked for");
    }

    private sealed record Content(string Words, string? Body)
    {
        public static Content Of(INote note) =>
            new(note.Words, note.Body is null ? null : Convert.ToBase64String(note.Body.ToArray()));
    }
}
