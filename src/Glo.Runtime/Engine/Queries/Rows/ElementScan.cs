using Glo.Model;

namespace Glo.Engine;

/// <summary>A row for each entry of the collections of each outer row.</summary>
internal sealed class ElementScan : RowStream
{
    private readonly ElementSource _source;
    private readonly Partitions _partitions;
    private readonly ValueNode[] _nodes;
    private readonly Frame _frame;

    /// <summary>For each variable, the bytes from its collection's next entry on.</summary>
    private readonly Encoded[] _unread;
    private Column[]? _collections;
    private CollectionHeader _header;
    private int _outer, _position;

    public ElementScan(ElementSource source, Partitions partitions, Compiler compiler)
        : base(null)
    {
        (_source, _partitions) = (source, partitions);
        _nodes = [.. source.Variables.Select(variable => compiler.Compile(variable.Collection))];
        _unread = new Encoded[_nodes.Length];
        int[] scopes = [.. source.Variables.Select(variable => variable.Scope)];
        _frame = new Frame(scopes, [.. source.Variables.Select(variable => Column.For(variable.Type!))])
        {
            Parents = new int[BatchSize],
            IgnoresCase = new bool[BatchSize],
        };
        foreach (var variable in source.Variables)
        {
            compiler.Declare(variable.Scope, variable.Type!);
        }
    }

    protected override IEnumerable<string> Description => [$"Elements of {_source}"];

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        _collections ??= await ValueNode.EvaluateAsync(_nodes, _partitions.Outer, call).ConfigureAwait(false);
        _frame.Outer = _partitions.Outer.Frame;
        Array.ForEach(_frame.Columns, column => column.Reset(BatchSize));
        int count = 0;
        while (count < BatchSize && (_position < _header.Count || OpenNext(_collections)))
        {
            ReadEntry(count++);
        }

        return count == 0 ? default : new Batch(_frame, SelectionVector.All(count));
    }

    public override void Restart() => (_collections, _header, _outer, _position) = (null, default, -1, 0);

    public override void Abandon(int partition)
    {
        if (_position < _header.Count && _partitions.Outer.Rows.Span[_outer] == partition)
        {
            _position = _header.Count;
        }
    }

    /// <summary>Goes to the next outer row that has an entry.</summary>
    private bool OpenNext(Column[] collections)
    {
        (_header, _position) = (default, 0);
        while (_header.Count == 0 && _outer + 1 < _partitions.Outer.Count)
        {
            _outer++;
            _header = Open(collections, 0);
            for (int i = 1; i < collections.Length; i++)
            {
                _header = _header with { Count = Math.Min(_header.Count, Open(collections, i).Count) };
            }

            if (collections[0].IsNull(_outer))
            {
                _partitions.WithoutCollection.Add(_partitions.Outer.Rows.Span[_outer]);
            }
        }

        return _header.Count > 0;
    }

    private CollectionHeader Open(Column[] collections, int variable)
    {
        if (collections[variable].IsNull(_outer))
        {
            return default;
        }

        var bytes = ((Column<Encoded>)collections[variable])[_outer];
        var reader = bytes.Reader;
        var header = CollectionHeader.Read(ref reader);
        _unread[variable] = bytes.From(reader.Position);
        return header;
    }

    private void ReadEntry(int row)
    {
        _frame.Parents[row] = _partitions.Outer.Rows.Span[_outer];
        _frame.IgnoresCase[row] = _header.Kind == CollectionKind.HashedIgnoreCase;
        for (int i = 0; i < _nodes.Length; i++)
        {
            var (type, part, column) = (_nodes[i].Type, _source.Variables[i].Part, _frame.Columns[i]);
            if (part == EntryPart.Position)
            {
                ((Column<int>)column)[row] = _position;
                continue;
            }

            var entry = _unread[i];
            var value = type.Key is null ? entry : entry.From(entry.Exactly(type.Key).Length);
            column.Decode(row, part == EntryPart.Key ? entry : value, part == EntryPart.Key ? type.Key! : type.Element!);
            _unread[i] = value.From(value.Exactly(type.Element!).Length);
        }

        _position++;
    }
}
