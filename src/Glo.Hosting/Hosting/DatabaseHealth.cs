using Glo.Threading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Glo.Hosting;

/// <summary>Healthy if the database can be reached, and has not stopped taking commits.</summary>
internal sealed class DatabaseHealth(IServiceProvider services) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            await services.GetRequiredService<GloDatabase>().Host.ReserveIdsAsync(0, Call.Async(cancellationToken))
                .ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (GloException exception)
        {
            return new HealthCheckResult(context.Registration.FailureStatus, exception.Message, exception);
        }
    }
}
