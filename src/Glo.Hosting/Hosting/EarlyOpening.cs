using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Glo.Hosting;

/// <summary>Makes a mistake in the settings, and a migration, happen at the start and not in the first request.</summary>
internal sealed class EarlyOpening(IServiceProvider services, ILoggerFactory loggers) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        var schema = services.GetRequiredService<GloDatabase>().Host.Schema;
        loggers.CreateLogger("Glo").Opened(schema.Name, schema.Version);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
