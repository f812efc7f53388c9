using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Glo.Hosting;

/// <summary>Healthy if the program can read the database with its schema, and the database still takes commits.</summary>
internal sealed class DatabaseHealth(IServiceProvider services) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            var host = services.GetRequiredService<GloDatabase>().Host;
            var call = Call.Async(cancellationToken);
            var snapshot = await host.OpenSnapshotAsync(call).ConfigureAwait(false);
            await call.Close(snapshot).ConfigureAwait(false);
            await host.ReserveIdsAsync(0, call).ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (GloException exception)
        {
            return new HealthCheckResult(context.Registration.FailureStatus, exception.Message, exception);
        }
    }
}
