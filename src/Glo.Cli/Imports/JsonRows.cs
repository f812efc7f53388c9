using System.Text;
using System.Text.Json;
using Glo.Api;

namespace Glo.Cli;

/// <summary>Finds the objects in a JSON file: one a line, or in an array, which may be an object's only property.</summary>
internal sealed class JsonRows(string path, string text, Func<string, bool> isColumn)
{
    private readonly byte[] _json = Encoding.UTF8.GetBytes(text);
    private readonly List<FileRow> _rows = [];
    private (int Offset, long Line, int Column) _last = (0, 1, 1);

    public static bool IsOne(string path, string text) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".JSON" or ".JSONL" or ".NDJSON" => true,
        ".CSV" or ".TSV" => false,
        _ => text.AsSpan().TrimStart() is ['[' or '{', ..],
    };

    public List<FileRow> Read()
    {
        var reader = new Utf8JsonReader(_json, new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = ValueParser.JsonOptions.MaxDepth,
        });
        try
        {
            while (reader.Read())
            {
                ReadTop(ref reader);
            }

            return _rows;
        }
        catch (JsonException exception)
        {
            throw new Position(path, (exception.LineNumber ?? 0) + 1, (int)(exception.BytePositionInLine ?? 0) + 1)
                .Error($"This is no JSON: {exception.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static string NameAt(ref Utf8JsonReader reader) => Escapes.Unescape(Encoding.UTF8.GetString(reader.ValueSpan));

    private void ReadTop(ref Utf8JsonReader reader)
    {
        if (IsWrapper(reader))
        {
            reader.Read(); // To the name of the property.
            reader.Read(); // To its array.
            ReadTop(ref reader);
            reader.Read();
        }
        else if (reader.TokenType == JsonTokenType.StartArray)
        {
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                ReadRow(ref reader);
            }
        }
        else
        {
            ReadRow(ref reader);
        }
    }

    private bool IsWrapper(Utf8JsonReader ahead) =>
        ahead.TokenType == JsonTokenType.StartObject && ahead.Read() && ahead.TokenType == JsonTokenType.PropertyName
        && !isColumn(NameAt(ref ahead)) && ahead.Read() && ahead.TokenType == JsonTokenType.StartArray
        && ahead.TrySkip() && ahead.Read() && ahead.TokenType == JsonTokenType.EndObject;

    private void ReadRow(ref Utf8JsonReader reader)
    {
        var row = new FileRow(PositionOf(reader), []);
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw row.Position.Error("Each row must be a JSON object, in braces.");
        }

        _rows.Add(row);
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string name = NameAt(ref reader);
            reader.Read();
            var position = PositionOf(reader) with { Name = name };
            row.Entries.Add(new Entry(new Field(default, JsonElement.ParseValue(ref reader)), position));
        }
    }

    /// <summary>Counts on from the last position, so that the whole file is counted once.</summary>
    private Position PositionOf(in Utf8JsonReader reader)
    {
        var passed = _json.AsSpan(_last.Offset..(int)reader.TokenStartIndex);
        int lineStart = passed.LastIndexOf((byte)'\n') + 1;
        _last = (
            (int)reader.TokenStartIndex,
            _last.Line + passed.Count((byte)'\n'),
            (lineStart > 0 ? 1 : _last.Column) + Encoding.UTF8.GetCharCount(passed[lineStart..]));
        return new Position(path, _last.Line, _last.Column);
    }
}
