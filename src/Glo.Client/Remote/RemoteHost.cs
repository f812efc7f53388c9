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
        (_link, _program) = (link, opened.Program);
        Schema = CatalogEntry.Read(opened.Schema.Span).Schema;
        Identity = new DatabaseIdentity(_program.Identity.ToGuid());
        Watches = new RemoteWatches(link, _program);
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

    private Rpc.Database.DatabaseClient Service => _link.Service;

    public IConnection Connect(string sessionName) =>
        new RemoteConnection(new SessionStream(_link, new Rpc.Hello { Name = sessionName, Session = _program }));

    public ValueTask<IReadConnection> OpenSnapshotAsync(Call call) => RemoteReads.OpenSnapshotAsync(_link, _program, call);

    public async ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call) =>
        [.. (await _link.AskAsync(Service.ListLocksAsync, _program, call).ConfigureAwait(false)).Locks_.Select(Wire.ToInfo)];

    public async ValueTask<IdBlock> ReserveIdsAsync(int count, Call call)
    {
        var request = new Rpc.IdRequest { Program = _program, Count = count };
        var block = await _link.AskAsync(Service.ReserveIdsAsync, request, call).ConfigureAwait(false);
        return new IdBlock(block.First, block.End);
    }

    public void ReturnIds(IdBlock unused)
    {
        var request = new Rpc.ReturnedIds { Program = _program, Unused = new() { First = unused.First, End = unused.End } };
        try
        {
            if (unused.First < unused.End)
            {
                Call.Result(_link.AskAsync(Service.ReturnIdsAsync, request, Call.Blocking, DateTime.UtcNow.AddSeconds(2)));
            }
        }
        catch (GloException)
        {
            // The ids then leave a gap, as they do after a crash.
        }
    }

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        var question = new Rpc.CommitQuestion { Program = _program, CommitId = commitId.ToBytes() };
        return (await _link.AskAsync(Service.WasCommittedAsync, question, call).ConfigureAwait(false)).Value;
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
        using var running = Service.Maintain(request, _link.CallOptions(meter.Token));
        long length = 0;
        while (MoveNext())
        {
            var step = running.ResponseStream.Current;
            file?.Write(step.FilePart.Span, length);
            length += step.FilePart.Length;
            meter.Show(step.Stage, step.Done, step.Total);
        }

        bool MoveNext()
        {
            try
            {
                return running.ResponseStream.MoveNext(meter.Token).GetAwaiter().GetResult();
            }
            catch (Exception exception) when (ServerLink.IsTransport(exception))
            {
                throw _link.Translate(exception, meter.Token);
            }
        }
    }
}
