using Glo.Common;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Glo.Hosting;

/// <summary>Healthy if the program can read the database with its schema, and that has not stopped taking commits.</summary>
internal sealed class DatabaseHealth(IServiceProvider services) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            var (host, call) = (services.GetRequiredService<GloDatabase>().Host, Call.Async(cancellationToken));
            await call.Close(await host.OpenSnapshotAsync(call).ConfigureAwait(false)).ConfigureAwait(false);
            await host.ReserveIdsAsync(0, call).ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (GloException exception)
        {
            return new HealthCheckResult(context.Registration.FailureStatus, exception.Message, exception);
        }
    }
}
