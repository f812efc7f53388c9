namespace Glo;

/// <summary>Where a <see cref="RepeatingThread"/> is in its life.</summary>
public enum RepeatingThreadStatus
{
    /// <summary>It has not been started.</summary>
    NotStarted,

    /// <summary>It is working or waiting for input.</summary>
    Working,

    /// <summary>It does no work until every pause has been resumed.</summary>
    Paused,

    /// <summary>It has been cancelled or disposed, and its work has not returned yet.</summary>
    Ending,

    /// <summary>It has ended, by request or by an exception.</summary>
    Completed,
}
