using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class DateTimeCodec : ValueCodec<DateTime>
{
    public override void Write(RecordWriter writer, DateTime value) => writer.Bytes.WriteDateTime(value);

    public override DateTime Read(ref RecordReader reader) => reader.Bytes.ReadDateTime();
}

internal sealed class DateTimeOffsetCodec : ValueCodec<DateTimeOffset>
{
    public override void Write(RecordWriter writer, DateTimeOffset value) => writer.Bytes.WriteDateTimeOffset(value);

    public override DateTimeOffset Read(ref RecordReader reader) => reader.Bytes.ReadDateTimeOffset();
}

internal sealed class DateOnlyCodec : ValueCodec<DateOnly>
{
    public override void Write(RecordWriter writer, DateOnly value) => writer.Bytes.WriteUnsigned((ulong)value.DayNumber);

    public override DateOnly Read(ref RecordReader reader) => reader.Bytes.ReadDateOnly();
}

internal sealed class TimeOnlyCodec : ValueCodec<TimeOnly>
{
    public override void Write(RecordWriter writer, TimeOnly value) => writer.Bytes.WriteUnsigned((ulong)value.Ticks);

    public override TimeOnly Read(ref RecordReader reader) => reader.Bytes.ReadTimeOnly();
}

internal sealed class TimeSpanCodec : ValueCodec<TimeSpan>
{
    public override void Write(RecordWriter writer, TimeSpan value) => writer.Bytes.WriteSigned(value.Ticks);

    public override TimeSpan Read(ref RecordReader reader) => new(reader.Bytes.ReadSigned());
}
