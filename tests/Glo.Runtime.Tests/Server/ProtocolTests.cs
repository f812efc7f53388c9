using Google.Protobuf.Reflection;
using Database = Glo.Protocol.Messages.Database;

namespace Glo.Tests.Server;

/// <summary>Clients and servers of different releases work together, so glo.proto may only grow.</summary>
internal sealed class ProtocolTests
{
    [Test]
    public void EveryCallFieldAndValueOfVersion1IsStillThere()
    {
        var released = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Formats", "protocol-1.txt"));
        var file = Database.Descriptor.File;
        string[] present =
        [
            .. Database.Descriptor.Methods.Select(Describe),
            .. file.MessageTypes.SelectMany(Describe),
            .. file.EnumTypes.SelectMany(Describe),
        ];

        Assert.That(released.Except(present), Is.Empty);
        Assert.That(released, Is.Not.Empty);
    }

    private static string Describe(MethodDescriptor call) =>
        $"{call.FullName}: {(call.IsClientStreaming ? "stream " : "")}{call.InputType.Name} "
        + $"-> {(call.IsServerStreaming ? "stream " : "")}{call.OutputType.Name}";

    private static IEnumerable<string> Describe(MessageDescriptor message) =>
    [
        .. message.Fields.InFieldNumberOrder().Select(field => $"{field.FullName} = {field.FieldNumber}: {TypeOf(field)}"),
        .. message.NestedTypes.SelectMany(Describe),
        .. message.EnumTypes.SelectMany(Describe),
    ];

    private static IEnumerable<string> Describe(EnumDescriptor type) =>
        type.Values.Select(value => $"{value.FullName} = {value.Number}");

    private static string TypeOf(FieldDescriptor field) =>
        (field.IsRepeated ? "repeated " : field.ContainingOneof is null ? "" : "optional ") + field.FieldType switch
        {
            FieldType.Message => field.MessageType.Name,
            FieldType.Enum => field.EnumType.Name,
            var scalar => scalar.ToString(),
        };
}
