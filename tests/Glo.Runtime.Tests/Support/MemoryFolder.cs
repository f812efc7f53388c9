using System.Collections.Concurrent;
using Glo.Storage;

namespace Glo.Tests;

/// <summary>A disk in memory that knows what has been flushed, and can fail, fill up and lose power.</summary>
internal sealed class MemoryFolder : IFolder
{
    private readonly ConcurrentDictionary<string, MemoryFile> _files = [];
    private readonly Dictionary<string, MemoryFile> _flushedEntries = [];
    private readonly List<EntryChange> _unflushed = [];
    private bool _isLocked;
    private int _entriesSent;

    public string Path => "memory";

    /// <summary>
    /// Called before each change, with "write", "flush", "resize" or "entry" and the file's name. It may throw.
    /// </summary>
    public Action<string, string>? Before { get; set; }

    /// <summary>Asked at each flush whether it shall return without doing anything.</summary>
    public Func<bool>? SkipsFlush { get; set; }

    public long Capacity { get; set; } = long.MaxValue;

    /// <summary>Whether writing over a file's bytes needs free room too.</summary>
    public bool IsCopyOnWrite { get; set; }

    /// <summary>Whether a flush of the folder takes effect only with the next one of a file, as on Windows and macOS.</summary>
    public bool DefersFlushes { get; init; }

    public long? FreeBytes => Capacity - Size;

    public long Size => _files.Values.Sum(file => file.Length);

    /// <summary>Decides how much a call that fails has done.</summary>
    public Random Luck { get; } = new(1);

    public MemoryFile this[string name] => _files[name];

    /// <summary>The disk after a power cut, which keeps any part of what was not flushed.</summary>
    public MemoryFolder AfterPowerCut(Random random)
    {
        var entries = new Dictionary<string, MemoryFile>(_flushedEntries);
        _unflushed.Where(_ => random.Next(2) == 0).ToList().ForEach(change => change.ApplyTo(entries));
        var folder = new MemoryFolder();
        foreach (var (name, file) in entries)
        {
            folder._files[name] = folder._flushedEntries[name] = new MemoryFile(folder, name, file.Surviving(random));
        }

        return folder;
    }

    /// <summary>Lets another opener in, as a share without locks would.</summary>
    public void BreakLock() => _isLocked = false;

    public IReadOnlyList<string> List() => [.. _files.Keys];

    public IDisposable Lock(string name)
    {
        _isLocked = _isLocked ? throw new DatabaseInUseException(Path) : true;
        return new Unlock(this);
    }

    public IFile Open(string name, FileAccess access)
    {
        if (!_files.ContainsKey(name))
        {
            Change(new EntryChange(null, name, new MemoryFile(this, name, [])));
        }

        return _files[name];
    }

    public void Rename(string from, string to)
    {
        Change(new EntryChange(from, to, _files[from]));
        _files[to].Name = to;
    }

    public void Delete(string name) => Change(new EntryChange(name, null, _files[name]));

    public void Flush()
    {
        Before?.Invoke("flush", "");
        if (SkipsFlush?.Invoke() != true)
        {
            _entriesSent = _unflushed.Count;
            if (!DefersFlushes)
            {
                FileWasFlushed();
            }
        }
    }

    public void FileWasFlushed()
    {
        lock (_unflushed)
        {
            _unflushed[.._entriesSent].ForEach(change => change.ApplyTo(_flushedEntries));
            _unflushed.RemoveRange(0, _entriesSent);
            _entriesSent = 0;
        }
    }

    private void Change(EntryChange change)
    {
        Before?.Invoke("entry", change.File.Name);
        change.ApplyTo(_files);
        lock (_unflushed)
        {
            _unflushed.Add(change);
        }
    }

    private sealed record EntryChange(string? From, string? To, MemoryFile File)
    {
        public void ApplyTo(IDictionary<string, MemoryFile> entries)
        {
            entries.Remove(From ?? "");
            if (To is not null)
            {
                entries[To] = File;
            }
        }
    }

    private sealed class Unlock(MemoryFolder folder) : IDisposable
    {
        public void Dispose() => folder._isLocked = false;
    }
}
