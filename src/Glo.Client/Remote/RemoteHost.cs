using Glo.Common;
using Glo.Model;
using Glo.Protocol;
using Glo.Storage;
using Glo.UpperSeam;

namespace Glo.Client;

/// <summary>A database whose logic runs on a server. It owns its link.</summary>
internal sealed class RemoteHost : IDatabaseHost
{
    private readonly ServerLink _link;
    private readonly Rpc.Program _program;

    public RemoteHost(ServerLink link, Rpc.Opened opened)
    {
        (_link, _program, Watches) = (link, opened.Program, new RemoteWatches(link, opened.Program));
        (Identity, Schema) = (new DatabaseIdentity(_program.Identity.ToGuid()), CatalogEntry.Read(opened.Schema.Span).Schema);
        Schema.NoteRemote();
        link.Features.Learn(opened);
        if (!opened.LatestSchema.IsEmpty)
        {
            var latest = CatalogEntry.Read(opened.LatestSchema.Span).Schema;
            Schema.NoteNewer(latest);
            link.Options.CreateLogger().NoteKeptIndexes(Schema, latest);
        }
    }

    public DatabaseIdentity Identity { get; }

    public DatabaseSchema Schema { get; }

    public IWatches Watches { get; }

    public IConnection Connect(string sessionName) =>
        new RemoteConnection(new SessionStream(_link, new Rpc.Hello { Name = sessionName, Session = _program }));

    public ValueTask<IReadConnection> OpenSnapshotAsync(Call call) => RemoteReads.OpenSnapshotAsync(_link, _program, call);

    public async ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call) =>
        [.. (await _link.AskAsync(options => _link.Service.ListLocksAsync(_program, options), call)
            .ConfigureAwait(false)).Locks_.Select(Wire.ToInfo)];

    public async ValueTask<IdBlock> ReserveIdsAsync(int count, Call call)
    {
        var request = new Rpc.IdRequest { Program = _program, Count = count };
        var block = await _link.AskAsync(options => _link.Service.ReserveIdsAsync(request, options), call).ConfigureAwait(false);
        return new IdBlock(block.First, block.End);
    }

    public void ReturnIds(IdBlock unused)
    {
        var request =
            new Rpc.ReturnedIds { Program = _program, Unused = new Rpc.IdBlock { First = unused.First, End = unused.End } };
        try
        {
            _ = unused.First < unused.End ? Call.Result(_link.AskAsync(
                options => _link.Service.ReturnIdsAsync(request, options.WithDeadline(DateTime.UtcNow.AddSeconds(2))),
                Call.Blocking)) : null;
        }
        catch (GloException)
        {
            // The ids then leave a gap, as they do after a crash.
        }
    }

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        var question = new Rpc.CommitQuestion { Program = _program, CommitId = commitId.ToBytes() };
        return (await _link.AskAsync(options => _link.Service.WasCommittedAsync(question, options), call)
            .ConfigureAwait(false)).Value;
    }

    public void Check(ProgressMeter meter) => Maintain(new() { Check = Wire.Nothing }, meter, file: null);

    public void Compact(bool reindexes, ProgressMeter meter) =>
        Maintain(reindexes ? new() { Reindex = Wire.Nothing } : new() { Compact = Wire.Nothing }, meter, file: null);

    public void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter)
    {
        var key = new Rpc.Key { Secret = Wire.Wrap(otherKey?.Secret.ToArray()), IsPassphrase = otherKey?.Rounds > 0 };
        var folder = new DiskFolder(path).With(FilePermissions.OwnerOnly);
        StoreErrors.Guard($"write a backup to '{folder.Path}'", () => StoreFolder.CreateCopy(folder, (file, _) =>
        {
            Maintain(keepsKey ? new() { Backup = Wire.Nothing } : new() { Copy = key }, meter, file);
            file.Flush();
        }));
    }

    public void Dispose() => _link.Dispose();

    private void Maintain(Rpc.MaintenanceRequest request, ProgressMeter meter, IFile? file)
    {
        request.Program = _program;
        using var running = _link.Service.Maintain(request, _link.CallOptions(meter.Token));
        for (long length = 0; Next() is { } step; length += step.FilePart.Length)
        {
            file?.Write(step.FilePart.Span, length);
            meter.Show(step.Stage, step.Done, step.Total);
        }

        Rpc.MaintenanceStep? Next()
        {
            try
            {
                return running.ResponseStream.MoveNext(meter.Token).GetAwaiter().GetResult()
                    ? running.ResponseStream.Current
                    : null;
            }
            catch (Exception exception) when (ServerLink.IsTransport(exception))
            {
                throw _link.Translate(exception, meter.Token);
            }
        }
    }
}
