using System.Threading.Channels;
using Glo.Engine;
using Glo.Protocol;
using Glo.Storage;
using Grpc.Core;
using Work = Glo.Protocol.Messages.MaintenanceRequest.TaskOneofCase;

namespace Glo.Server;

/// <summary>A check, compaction or backup for a client. The work never waits for the client to take its progress.</summary>
internal sealed class ServedMaintenance(LocalHost host, IServerStreamWriter<Rpc.MaintenanceStep> client, CancellationToken token)
    : IProgress<GloProgress>
{
    private const int PartBytes = 1024 * 1024;

    private readonly Channel<Rpc.MaintenanceStep> _steps = Channel.CreateUnbounded<Rpc.MaintenanceStep>();
    private volatile Rpc.MaintenanceStep _lastStep = new() { Stage = "Waiting" };

    public async Task RunAsync(Rpc.MaintenanceRequest request, string backupFolder)
    {
        var work = OwnThread.Run(TaskOf(request, backupFolder));
        _ = work.ContinueWith(_ => _steps.Writer.Complete(), TaskScheduler.Default);
        try
        {
            await client.ForwardAsync(_steps.Reader.ReadAllAsync(token), () => _lastStep, Heartbeat.MaxInterval, token);
            await work;
            if (request.TaskCase is Work.Backup or Work.Copy)
            {
                await SendAsync(Path.Combine(backupFolder, StoreFiles.DataName));
            }
        }
        finally
        {
            await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (Directory.Exists(backupFolder))
            {
                Directory.Delete(backupFolder, recursive: true);
            }
        }
    }

    public void Report(GloProgress value)
    {
        _lastStep = new Rpc.MaintenanceStep { Stage = value.Stage, Done = value.Done, Total = value.Total };
        _steps.Writer.TryWrite(_lastStep);
    }

    private static GloKey? KeyOf(Rpc.Key? key) => key is null or { Secret.IsEmpty: true } ? null
        : key.IsPassphrase ? GloKey.FromPassphrase(key.Secret.ToStringUtf8())
        : GloKey.FromBytes(key.Secret.Span);

    private Action TaskOf(Rpc.MaintenanceRequest request, string backupFolder)
    {
        var meter = new ProgressMeter(this, token);
        return request.TaskCase switch
        {
            Work.Check => () => host.Check(meter),
            Work.Compact or Work.Reindex => () => host.Compact(reindexes: request.Reindex is not null, meter),
            Work.Backup or Work.Copy => () => host.Backup(backupFolder, request.Copy is null, KeyOf(request.Copy), meter),
            _ => throw Wire.Invalid("it names no task"),
        };
    }

    private async Task SendAsync(string path)
    {
        await using var file = File.OpenRead(path);
        byte[] part = new byte[PartBytes];
        while (await file.ReadAsync(part, token) is > 0 and var length)
        {
            var bytes = Wire.Wrap(part.AsMemory(0, length));
            await client.WriteAsync(
                new() { Stage = "Downloading", Done = file.Position, Total = file.Length, FilePart = bytes }, token);
        }
    }
}
