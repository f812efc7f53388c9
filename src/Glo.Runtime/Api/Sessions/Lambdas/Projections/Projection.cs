using Glo.Model;

namespace Glo.Api;

/// <summary>The values that the database has given for some rows, one row after the other.</summary>
internal sealed record RowValues(object?[] Values, int Count);

/// <summary>
/// The last <c>Select</c> of a query: the columns that it needs, and the program's code that makes a result of them.
/// </summary>
/// <param name="columns">What the database computes.</param>
/// <param name="readers">What becomes of the columns, in their order.</param>
/// <param name="make">Takes the values, where a row's start, and the query's constants. Null if a row is its one value.</param>
internal sealed class Projection(List<Operand> columns, ColumnReader[] readers, Func<object?[], int, object?[], object?>? make)
{
    public IReadOnlyList<Operand> Columns => columns;

    /// <summary>Whether a row is one scalar, which needs neither the loader nor any code of the program.</summary>
    public bool IsScalar { get; } = make is null && readers is [ScalarReader];

    /// <summary>For the result of an aggregate, which may be null whatever its type.</summary>
    public static Projection Of(BoundValue value, Type type) => new([value.Value], [ColumnReader.For(value, type)!], make: null);

    public static InvalidOperationException NoValue(string what, Type type) => new(
        $"The query gives null for {what}, which is of type {TypeNames.Of(type)}: a reference on its way is null. "
        + $"Cast it to {TypeNames.Of(type)}?, or give it a default.");

    /// <summary>The first half of the work, within the session's call.</summary>
    public RowValues Read(Column[] batch, IReferenceSource references)
    {
        int count = batch[0].Count, next = 0;
        object?[] values = new object?[count * readers.Length];
        for (int row = 0; row < count; row++)
        {
            int column = 0;
            foreach (var reader in readers)
            {
                values[next++] = reader.Read(batch.AsSpan(column), row, references);
                column += reader.Width;
            }
        }

        return new RowValues(values, count);
    }

    /// <summary>The second half, after the call, since the program's code may use the session.</summary>
    public object? Make(RowValues rows, int row, object?[] constants) =>
        make is null ? rows.Values[row] : make(rows.Values, row * readers.Length, constants);

    /// <summary>Both halves for a scalar, without boxing it where the column has its type.</summary>
    public void ReadScalars<T>(Column[] batch, List<T> into)
    {
        if (batch[0] is Column<T> { HasNulls: false } typed)
        {
            into.AddRange(typed.Values);
            return;
        }

        for (int row = 0; row < batch[0].Count; row++)
        {
            object? value = readers[0].Read(batch, row, null!);
            into.Add(value is null && default(T) is not null ? throw NoValue($"{columns[0]}", typeof(T)) : (T)value!);
        }
    }
}
