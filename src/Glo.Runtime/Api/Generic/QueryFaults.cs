using Glo.Model;

namespace Glo.Api;

/// <summary>Tells a value that a query could not compute from a bug.</summary>
internal static class QueryFaults
{
    /// <summary>A server's overflow comes without the mark of a fault.</summary>
    public static bool IsFault(Exception exception) => Faults.Of(exception) != Fault.None || exception is OverflowException;
}
