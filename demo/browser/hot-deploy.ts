import { createHub } from 'portlet-hub'
import { followDeployments } from './follow-deployments.js'

followDeployments(createHub())
