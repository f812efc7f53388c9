using Microsoft.Extensions.Logging;

namespace Glo.Model;

internal static partial class SchemaLog
{
    /// <summary>Removing Unique again looks like an older program's schema, so warn that the index stays in force.</summary>
    public static void NoteKeptIndexes(this ILogger logger, DatabaseSchema known, DatabaseSchema latest)
    {
        var own = known.Indexes.Where(index => index.IsUnique).Select(index => index.Keys);
        foreach (var index in latest.Indexes.Where(index => index.IsUnique).ExceptBy(own, index => index.Keys))
        {
            logger.UniqueIndexKept($"{index}");
        }
    }

    [LoggerMessage(
        40, LogLevel.Warning,
        "This program's schema is an earlier one of the database, so the unique index {Index} of a newer program stays in force. "
        + "To drop it on purpose, open the database with a new, empty Migration.")]
    private static partial void UniqueIndexKept(this ILogger logger, string index);
}
