using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using Google.Protobuf;
using Grpc.Core;

namespace Glo.Protocol;

/// <summary>
/// Messages as gRPC frames them: a flag for compression, a length and the bytes. Both ends of a session use this on their HTTP/2
/// stream, because the gRPC libraries' readers and writers add a sixth to every round trip.
/// </summary>
internal static class Frames
{
    public const int HeaderSize = 5;

    /// <summary>Fills a span that has just the size of the message and its header.</summary>
    public static void Write(Span<byte> frame, IMessage message)
    {
        WriteHeader(frame, frame.Length - HeaderSize);
        message.WriteTo(frame[HeaderSize..]);
    }

    public static Task SendAsync(this PipeWriter pipe, IMessage message)
    {
        WriteHeader(pipe.GetSpan(HeaderSize), message.CalculateSize());
        pipe.Advance(HeaderSize);
        message.WriteTo(pipe);
        return pipe.FlushAsync().AsTask();
    }

    /// <summary>The next message, or null if the stream ends cleanly.</summary>
    /// <exception cref="RpcException">The message is longer than the limit, compressed or malformed.</exception>
    /// <exception cref="IOException">The stream ends within the message.</exception>
    public static async Task<T?> ReceiveAsync<T>(
        this PipeReader pipe, MessageParser<T> parser, int limit, Heartbeat? heartbeat, CancellationToken token)
        where T : class, IMessage<T>
    {
        while (true)
        {
            // Any bytes are a sign of life, as a large message on a slow line holds up the heartbeats behind it.
            heartbeat?.BeginWait();
            var read = await pipe.ReadAsync(token).ConfigureAwait(false);
            heartbeat?.EndWait();
            var (consumed, examined) = (read.Buffer.Start, read.Buffer.End);
            try
            {
                if (WholeMessageIn(read.Buffer, limit) is { } bytes)
                {
                    consumed = examined = bytes.End;
                    return parser.ParseFrom(bytes);
                }

                if (read.IsCompleted)
                {
                    return read.Buffer.IsEmpty ? null : throw new IOException("The stream has ended within a message.");
                }
            }
            catch (InvalidProtocolBufferException)
            {
                throw Refusal(StatusCode.Internal, "A message is not one of glo.proto.");
            }
            finally
            {
                pipe.AdvanceTo(consumed, examined);
            }
        }
    }

    private static void WriteHeader(Span<byte> header, int length)
    {
        header[0] = 0;
        BinaryPrimitives.WriteInt32BigEndian(header[1..], length);
    }

    private static ReadOnlySequence<byte>? WholeMessageIn(in ReadOnlySequence<byte> buffer, int limit)
    {
        var reader = new SequenceReader<byte>(buffer);
        if (!reader.TryRead(out byte isCompressed) || !reader.TryReadBigEndian(out int length))
        {
            return null;
        }

        if (isCompressed != 0)
        {
            throw Refusal(StatusCode.Unimplemented, "A session's messages must not be compressed.");
        }

        if ((uint)length > limit)
        {
            throw Refusal(StatusCode.ResourceExhausted, $"A message may have at most {limit} bytes.");
        }

        return reader.Remaining < length ? null : buffer.Slice(reader.Position, length);
    }

    private static RpcException Refusal(StatusCode code, string reason) => new(new Status(code, reason));
}
