using Glo.Common;
using Glo.UpperSeam;
using Microsoft.Extensions.Logging;

namespace Glo.Api;

/// <summary>What all sessions of an open database share.</summary>
internal sealed record SharedDatabase(
    IDatabaseHost Host, ClassBindings Classes, IdAllocator Ids, int WatchBacklog, ILogger Logger)
{
    public DatabaseAddress? Address { get; init; }
}
