using System.Buffers;
using System.IO.Pipelines;
using Glo.Model;
using Glo.Protocol;
using Glo.Protocol.Messages;
using Google.Protobuf;
using Grpc.Core;

namespace Glo.Tests.Server;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class FramesTests
{
    private const int Limit = 100_000;

    private readonly Pipe _pipe = new(new PipeOptions(pauseWriterThreshold: 0));

    [Test]
    public async Task MessagesArriveWholeHoweverTheirBytesAreCut([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        List<Request> sent = [new(), .. Enumerable.Range(0, 50).Select(_ => WithBytes(random.Pick([0, 1, 200, 5000, 70_000])))];
        var receiving = ReceiveAllAsync();

        for (var rest = sent.SelectMany(FrameOf).ToArray().AsMemory(); !rest.IsEmpty;)
        {
            int length = Math.Min(rest.Length, random.Pick([1, 2, 7, 3000]));
            await _pipe.Writer.WriteAsync(rest[..length]);
            rest = rest[length..];
        }

        await _pipe.Writer.CompleteAsync();
        Assert.That(await receiving, Is.EqualTo(sent));
    }

    [TestCase(new byte[] { 0, 0, 1, 0x86, 0xA1 }, StatusCode.ResourceExhausted)]
    [TestCase(new byte[] { 0, 0xFF, 0xFF, 0xFF, 0xFF }, StatusCode.ResourceExhausted)]
    [TestCase(new byte[] { 1, 0, 0, 0, 1 }, StatusCode.Unimplemented)]
    [TestCase(new byte[] { 0, 0, 0, 0, 1, 0xFF }, StatusCode.Internal)]
    public async Task ABadMessageIsRefusedWithoutWaitingForMore(byte[] bytes, StatusCode code)
    {
        await _pipe.Writer.WriteAsync(bytes);

        Assert.That(ReceiveAllAsync, Throws.TypeOf<RpcException>().With.Property("StatusCode").EqualTo(code));
    }

    [Test]
    public void AStreamThatEndsWithinAMessageHasNotEndedCleanly([Values(1, 5, 9)] int length)
    {
        _pipe.Writer.Write(FrameOf(WithBytes(10)).AsSpan(0, length));
        _pipe.Writer.Complete();

        Assert.That(ReceiveAllAsync, Throws.TypeOf<IOException>());
    }

    private static Request WithBytes(int count) =>
        new() { BlobPart = ByteString.CopyFrom([.. Enumerable.Range(count, count).Select(i => (byte)i)]) };

    private static byte[] FrameOf(Request request)
    {
        byte[] frame = new byte[Frames.HeaderSize + request.CalculateSize()];
        Frames.Write(frame, request);
        return frame;
    }

    private async Task<List<Request>> ReceiveAllAsync()
    {
        List<Request> received = [];
        while (await _pipe.Reader.ReceiveAsync(Request.Parser, Limit, heartbeat: null, default) is { } request)
        {
            received.Add(request);
        }

        return received;
    }
}
