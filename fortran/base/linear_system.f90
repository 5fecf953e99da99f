!> Gaussian elimination for the small dense systems of the label basis and the finish.
!> Their order is about the number of objectives, where a call into LAPACK would cost more than it saves.
module olmed_linear_system
   use olmed_kinds, only: dp
   implicit none (type, external)
   private
   public :: solve_system

contains

   !> Solves for the right-hand sides in columns order+1 to order+sides, and leaves the solutions there.
   pure subroutine solve_system(system, order, sides, solved)
      real(dp), contiguous, intent(inout) :: system(:, :)
      integer, intent(in) :: order, sides
      logical, intent(out) :: solved
      integer :: step, pivot, i, j
      real(dp) :: factor

      solved = .false.
      do step = 1, order
         pivot = step
         do i = step + 1, order
            if (abs(system(i, step)) > abs(system(pivot, step))) pivot = i
         end do
         if (.not. abs(system(pivot, step)) > sqrt(tiny(1.0_dp))) return
         do j = step, order + sides
            factor = system(pivot, j)
            system(pivot, j) = system(step, j)
            system(step, j) = factor
         end do
         do j = step + 1, order + sides
            factor = system(step, j)/system(step, step)
            system(step, j) = factor
            do i = step + 1, order
               system(i, j) = system(i, j) - factor*system(i, step)
            end do
         end do
      end do
      do j = order + 1, order + sides
         do step = order, 2, -1
            factor = system(step, j)
            do i = 1, step - 1
               system(i, j) = system(i, j) - factor*system(i, step)
            end do
         end do
      end do
      solved = all(abs(system(:order, order + 1:order + sides)) < sqrt(huge(1.0_dp)))
   end subroutine solve_system

end module olmed_linear_system
